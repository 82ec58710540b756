"""What each study's report shows: a module per study, with a function `page(result)`."""
