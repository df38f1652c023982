"""LaTeX: fragments, whole documents and the appendix, laid out so that nothing overflows."""
