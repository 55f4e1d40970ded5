"""The life of a part under a service load, from a batch's S-N curve or a typed one."""
