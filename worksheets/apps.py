from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class WorksheetsConfig(AppConfig):
    name = "worksheets"

    def ready(self) -> None:
        from worksheets.catalog.factor_sheets import published
        from worksheets.models import guards
        from worksheets.services.core import published_sheets
        from worksheets.services.operations import installation
        from worksheets.web.accounts import allauth_adapters

        pre_migrate.connect(installation.require_database, sender=self)
        pre_migrate.connect(guards.drop_for_migration, sender=self)
        post_migrate.connect(guards.install, sender=self)
        published.provide_with(published_sheets.load)
        allauth_adapters.watch_credentials()
        allauth_adapters.revoke_tokens_with_passwords()
