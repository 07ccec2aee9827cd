"""The one field that we add to registration. It has its own module because allauth imports it early."""

from typing import Any

from django import forms

from worksheets.text import one_line


class SignupForm(forms.Form):
    name = forms.CharField(
        label="Full name",
        help_text="As it should appear on the forms that you fill in or sign.",
        max_length=100,
        widget=forms.TextInput({"autocomplete": "name"}),
    )
    field_order = ["name", "email", "password1"]

    def clean_name(self) -> str:
        if not (name := one_line(self.cleaned_data["name"])):
            raise forms.ValidationError("Enter your full name.")
        return name

    def signup(self, request: Any, user: Any) -> None:
        user.name = self.cleaned_data["name"]
        user.save(update_fields=["name"])
