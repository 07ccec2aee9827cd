from django.contrib.auth.hashers import Argon2PasswordHasher


class Hasher(Argon2PasswordHasher):
    """Argon2id at 19 MiB. Django's default takes 100 MiB for each sign-in at once, more than a whole worker."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1
