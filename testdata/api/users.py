"""Users, for admins. They are deactivated and never deleted, because the history names them."""

from typing import Any

import django_filters
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from testdata.api.inputs import Strict
from testdata.api.viewsets import BrowsingViewSet
from testdata.models import User
from testdata.models.writing import write_transaction


class UserSerializer(Strict, serializers.ModelSerializer):
    password = serializers.CharField(
        write_only=True,
        required=False,
        trim_whitespace=False,
        max_length=1000,
        help_text="A user who was never given one cannot sign in.",
    )

    class Meta:
        model = User
        fields = [
            *("id", "username", "first_name", "last_name", "email"),
            *("role", "is_active", "password", "last_login"),
        ]
        read_only_fields = ["last_login"]

    def create(self, validated_data: dict[str, Any]) -> User:
        user = User()
        user.set_unusable_password()
        return self.update(user, validated_data)

    def update(self, instance: User, validated_data: dict[str, Any]) -> User:
        password = validated_data.pop("password", None)
        for name, value in validated_data.items():
            setattr(instance, name, value)
        if password is not None:
            try:
                validate_password(password, instance)
            except ValidationError as error:
                raise ValidationError({"password": error.messages}) from error
            instance.set_password(password)
        with write_transaction():
            instance.full_clean()
            instance.save()
        return instance


class UserFilters(django_filters.FilterSet):
    class Meta:
        model = User
        fields = ["username", "role", "is_active"]


class Users(mixins.CreateModelMixin, mixins.UpdateModelMixin, BrowsingViewSet):
    """People and their roles. For admins. To remove a user, set `is_active` to false."""

    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_class = UserFilters

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], verb="change", url_path="revoke-tokens")
    def revoke_tokens(self, request: Request, pk: str) -> Response:
        """Revoke every API token of this user. Deactivating a user does so too."""
        user = self.get_object()
        user.revoke_tokens()
        return Response(self.get_serializer(user).data)
