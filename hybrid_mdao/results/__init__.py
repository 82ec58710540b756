"""What a run leaves behind: the result, its files, its plots and its report."""
