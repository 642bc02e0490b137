"""The kernel's shortcut for bounds that creep. The arithmetic is loaded when some do."""

from decorum.kernel.kernel import Kernel


class Shortcut:
    """The very fixpoint is worth a long wait only between searches, and until one is missed."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.has_given_up = False

    def __call__(self, since: int) -> bool:
        from decorum.lp.creep import Creeping

        is_patient = self.kernel.store.level == 0 and not self.has_given_up
        succeeded = Creeping(self.kernel, since).cut_short(is_patient)
        self.has_given_up |= is_patient and self.kernel.agenda.is_damped
        return succeeded
