"""The hook by which notebooks show problems and results."""


class ShownInNotebooks:
    def _repr_html_(self) -> str | None:
        from ..export.notebook import to_html  # the one import that points up

        return to_html(self)
