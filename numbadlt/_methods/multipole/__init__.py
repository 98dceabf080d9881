"""leg2cheb and cheb2leg in O(n), by the fast multipole method. Start with `passes`."""
