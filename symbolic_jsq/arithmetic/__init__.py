"""Number types and kernels that know nothing of queues. Every stage may use them."""
