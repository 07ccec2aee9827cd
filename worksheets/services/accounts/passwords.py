"""How passwords are hashed."""

from django.contrib.auth.hashers import Argon2PasswordHasher

_HIGHEST_COSTS = {"memory_cost": 100 * 1024, "time_cost": 8, "parallelism": 8}


class Hasher(Argon2PasswordHasher):
    """Argon2id at 19 MiB. Django's default takes 100 MiB for each sign-in at once, more than a whole worker."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1

    def verify(self, password: str, encoded: str) -> bool:
        return self._is_affordable(encoded) and super().verify(password, encoded)

    def must_update(self, encoded: str) -> bool:
        return self._is_affordable(encoded) and super().must_update(encoded)

    def _is_affordable(self, encoded: str) -> bool:
        """A stored hash names its own cost, so a forged one could ask for all of the server's memory or time."""
        try:
            named = self.decode(encoded)
        except ValueError:
            return False
        return all(named[cost] <= most for cost, most in _HIGHEST_COSTS.items())
