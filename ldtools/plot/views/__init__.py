"""The explorers' pictures. Each is one function, which computes, draws, and words its caption."""
