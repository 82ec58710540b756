"""The plots that `hybrid_mdao.plots` lists, by topic."""
