"""Bids, dispatch, battery ageing and operation over the plant's life."""
