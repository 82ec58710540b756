def test_the_benchmark_runs(script):
    lines = script("benchmarks/reading_inputs.py", "--quick").splitlines()
    assert [line.split()[1] for line in lines] == ["years", "vertices"]
