"""A curator's token."""

from typing import Any

from rest_framework.authentication import TokenAuthentication, get_authorization_header
from rest_framework.request import Request

from ingest.tokens import stored_form


class BearerOrToken(TokenAuthentication):
    """`Authorization: Token KEY`, or `Bearer KEY` as most clients send it."""

    def authenticate(self, request: Request) -> Any:
        if get_authorization_header(request).lower().startswith(b"bearer "):
            self.keyword = "Bearer"
        return super().authenticate(request)

    def authenticate_credentials(self, key: str) -> Any:
        return super().authenticate_credentials(stored_form(key.replace("\0", "?")))
