site_name: hybrid_mdao
strict: true
exclude_docs: "*.py"
theme: readthedocs
markdown_extensions: [tables, fenced_code]
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            heading_level: 3
            docstring_options: {warnings: false}
nav:
  - index.md
  - Tutorial: tutorial.md
  - How-to:
      - jobs.md
      - sizing.md
      - wind-layout.md
      - real-sites.md
      - site-rules.md
      - hybrid-layout.md
      - codesign.md
      - land-mix.md
      - offshore.md
      - extending.md
      - parallel.md
      - upgrading.md
  - Reference:
      - results.md
      - reports.md
      - inputs.md
      - case-keys.md
      - glossary.md
      - drivers.md
      - python.md
      - components.md
      - api.md
  - Explanation:
      - models.md
      - operation.md
      - finance.md
      - validation.md
      - benchmarks.md
      - architecture.md
