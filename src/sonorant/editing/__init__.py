"""Speech that can be edited, and what is made of it: continua, splices and mixes with noise."""
