from django.db import models


class SavedFilter(models.Model):
    """A filter that a download cites and that is too long for an address. It is never deleted."""

    key = models.CharField(primary_key=True)  # a digest of `pairs`
    pairs = models.JSONField()
    size_bytes = models.PositiveIntegerField()
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.key
