"""Steps, ray rules, SDP solvers and the two methods. CVXPY loads only when asked for."""
