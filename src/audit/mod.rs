//! Findings about openings and fillers, and quantities of hosts.
