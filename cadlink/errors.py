"""The errors that cadlink raises on purpose. Each message names the cause and the mend."""


class CadlinkError(Exception):
    """Base of every error below."""


class SpecError(CadlinkError):
    """Bad input: the spec, a file that it names, or an argument. Exit status 2."""


class OutputError(CadlinkError):
    """The output cannot be written; what was there is unchanged. Exit status 2."""


class NoDesign(CadlinkError):
    """The input is sound, but no linkage meets it or can be made. Exit status 1."""
