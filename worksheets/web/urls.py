from django.conf import settings
from django.urls import URLPattern, URLResolver, include, path

from worksheets.web.accounts import api_tokens, guest_pages, own_account, people, signing_authority
from worksheets.web.agencies import factor_editing, factor_tables, figures
from worksheets.web.api import routes as api
from worksheets.web.companies import address, company_pages, products
from worksheets.web.core import about, home
from worksheets.web.drafts import data_sheet, printing, wizard, worksheet_pages
from worksheets.web.facility import bulk_answers, caps, packet, permit_limits, permit_options, summary, thresholds
from worksheets.web.jobs import job_pages
from worksheets.web.records import record_pages
from worksheets.web.review import corrections, decisions, facility_review, queue
from worksheets.web.signing import bulk_signing, certify_summary, sign_worksheet
from worksheets.web.uploads import equipment_list

urlpatterns: list[URLPattern | URLResolver] = [
    path("", home.home, name="home"),
    path("account/", own_account.account, name="account"),
    path("invitations/<int:pk>/", own_account.invitation, name="invitation"),
    *(path(f"{name}/", about.page, {"name": name}, name=name) for name in ("help", "privacy", "contact")),
    # For other programs
    path("account/tokens/", api_tokens.token_list, name="tokens"),
    path("account/tokens/new/", api_tokens.token_new, name="token_new"),
    path("account/tokens/<int:pk>/revoke/", api_tokens.token_revoke, name="token_revoke"),
    *api.urlpatterns,
    # Without an account
    path("try/", guest_pages.try_form, name="try_form"),
    path("try/list/", guest_pages.try_list, name="try_list"),
    path("try/delete/", guest_pages.forget, name="forget"),
    path("try/keep/", guest_pages.guest_work, name="guest_work"),
    # On paper
    path("worksheets/<int:pk>/print/", printing.worksheet_to_sign, name="print"),
    path("facilities/<int:pk>/packet/", packet.packet, name="packet"),
    path("r/<slug:reference>/<slug:code>/", record_pages.printed_record, name="printed_record"),
    # Companies, facilities and equipment
    path("companies/new/", company_pages.company_new, name="company_new"),
    path("companies/<int:pk>/", company_pages.company, name="company"),
    path("companies/<int:pk>/edit/", company_pages.company_edit, name="company_edit"),
    path("companies/<int:pk>/retire/", company_pages.company_retire, name="company_retire"),
    path("companies/<int:pk>/leave/", people.company_leave, name="company_leave"),
    path("companies/<int:pk>/people/", people.company_people, name="company_people"),
    path("companies/<int:pk>/people/<int:number>/", people.company_person, name="company_person"),
    path("companies/<int:pk>/facilities/new/", company_pages.facility_new, name="facility_new"),
    path("companies/<int:pk>/products/", products.product_list, name="products"),
    path("companies/<int:pk>/products/new/", products.product_new, name="product_new"),
    path("products/<int:pk>/", products.product, name="product"),
    path("products/readings/", products.product_readings, name="product_readings"),
    path("facilities/<int:pk>/", summary.facility_page, name="facility"),
    path("facilities/<int:pk>/edit/", company_pages.facility_edit, name="facility_edit"),
    path("facilities/<int:pk>/retire/", company_pages.facility_retire, name="facility_retire"),
    path("facilities/<int:pk>/equipment/new/", company_pages.equipment_new, name="equipment_new"),
    path("equipment/<int:pk>/", company_pages.equipment, name="equipment"),
    path("equipment/<int:pk>/edit/", company_pages.equipment_edit, name="equipment_edit"),
    path("equipment/<int:pk>/copy/", company_pages.equipment_copy, name="equipment_copy"),
    path("equipment/<int:pk>/retire/", company_pages.equipment_retire, name="equipment_retire"),
    path("equipment/<int:pk>/no-emissions/", company_pages.no_emissions, name="no_emissions"),
    path("equipment/<int:pk>/start/", company_pages.start_worksheet, name="start_worksheet"),
    # The whole facility
    path("facilities/<int:pk>/what-if/", permit_options.what_if, name="what_if"),
    path("facilities/<int:pk>/thresholds/", thresholds.thresholds, name="thresholds"),
    path("counties/", address.county_options, name="counties"),
    path("facilities/<int:pk>/for-all/", bulk_answers.answer_for_all, name="answer_for_all"),
    path("facilities/<int:pk>/limits/", permit_limits.limits_page, name="limits"),
    path("facilities/<int:pk>/limits/cap/", caps.cap_page, name="cap"),
    path("facilities/<int:pk>/limits/<int:number>/remove/", permit_limits.remove_limit, name="limit_remove"),
    path("facilities/<int:pk>/plant.json", summary.plant_file, name="plant_file"),
    path("facilities/<int:pk>/summary.pdf", summary.summary_pdf, name="summary_pdf"),
    path("facilities/<int:pk>/summary.xlsx", summary.summary_workbook, name="summary_workbook"),
    path("facilities/<int:pk>/records.zip", summary.records_zip, name="records_zip"),
    path("facilities/<int:pk>/prepare/", job_pages.prepare, name="prepare"),
    path("jobs/<int:pk>/", job_pages.job_progress_page, name="job"),
    path("jobs/<int:pk>/file/", job_pages.job_file, name="job_file"),
    path("jobs/<int:pk>/again/", job_pages.make_again, name="job_again"),
    path("facilities/<int:pk>/upload/", equipment_list.upload_list, name="list_upload"),
    path("lists/template.xlsx", equipment_list.blank_list, name="list_template"),
    path("lists/<int:pk>/", equipment_list.preview, name="list_preview"),
    path("lists/<int:pk>/finish/", equipment_list.import_or_cancel, name="list_finish"),
    path("facilities/<int:pk>/hand-over/", bulk_signing.hand_over_all, name="hand_over_all"),
    path("facilities/<int:pk>/sign/", bulk_signing.sign_all, name="sign_all"),
    path("facilities/<int:pk>/certify/", certify_summary.certify, name="certify"),
    path("summaries/<int:pk>/withdraw/", certify_summary.withdraw, name="summary_withdraw"),
    path("sittings/<int:pk>/", bulk_signing.signing_progress_page, name="sitting"),
    # Worksheets
    path("worksheets/<int:pk>/", worksheet_pages.overview, name="worksheet"),
    path("worksheets/<int:pk>/steps/<slug:slug>/", wizard.step, name="step"),
    path("worksheets/<int:pk>/steps/<slug:slug>/live/", wizard.live, name="live"),
    path("worksheets/<int:pk>/steps/<slug:slug>/data-sheet/", data_sheet.upload, name="data_sheet"),
    path("worksheets/<int:pk>/check/", worksheet_pages.check, name="check"),
    path("worksheets/<int:pk>/draft.pdf", worksheet_pages.draft_pdf, name="draft_pdf"),
    path("worksheets/<int:pk>/correct-equipment/", worksheet_pages.correct_equipment, name="correct_equipment"),
    path("worksheets/<int:pk>/preparer/", worksheet_pages.preparer, name="preparer"),
    path("worksheets/<int:pk>/attachments/", worksheet_pages.attach, name="attach"),
    path("worksheets/<int:pk>/attachments/<int:number>/remove/", worksheet_pages.detach, name="detach"),
    path("worksheets/<int:pk>/accept-factors/", worksheet_pages.accept_factors, name="accept_factors"),
    path("worksheets/<int:pk>/another-fuel/", worksheet_pages.another_fuel, name="another_fuel"),
    path("worksheets/<int:pk>/hand-over/", worksheet_pages.hand_over, name="hand_over"),
    path("worksheets/<int:pk>/sign/", sign_worksheet.sign, name="sign"),
    path("worksheets/<int:pk>/discard/", worksheet_pages.discard, name="discard"),
    path("worksheets/<int:pk>/withdraw/", worksheet_pages.withdraw, name="withdraw"),
    path("worksheets/<int:pk>/leave-out/", company_pages.leave_out, name="leave_out"),
    path("worksheets/<int:pk>/reopen/", worksheet_pages.reopen, name="reopen"),
    # Signers and records
    path("signing/", signing_authority.signing_setup, name="signing_setup"),
    path("signing/request/<int:pk>/<slug:agency_id>/", signing_authority.authority_request, name="authority_request"),
    path("signing/<int:pk>/grant/", signing_authority.authority_grant, name="authority_grant"),
    path("signing/<int:pk>/revoke/", signing_authority.authority_revoke, name="authority_revoke"),
    path("records/<int:pk>/", record_pages.submission, name="submission"),
    path("records/<int:pk>/dispute/", record_pages.dispute, name="dispute"),
    path("copies/<int:pk>.pdf", record_pages.copy_of_record, name="copy_of_record"),
    path("attachments/<int:pk>/", record_pages.attachment, name="attachment"),
    path("verify/", record_pages.verify, name="verify"),
    # Agencies
    path("queue/", queue.my_queue, name="my_queue"),
    path("agencies/<slug:pk>/queue/", queue.agency_queue, name="queue"),
    path("agencies/<slug:pk>/queue.csv", queue.queue_csv, name="queue_csv"),
    path("agencies/<slug:pk>/signers/", signing_authority.agency_signers, name="agency_signers"),
    path("agencies/<slug:pk>/people/", people.agency_people, name="agency_people"),
    path("agencies/<slug:pk>/people/<int:number>/", people.agency_person, name="agency_person"),
    path("agencies/<slug:pk>/settings/", people.agency_settings, name="agency_settings"),
    path("agencies/<slug:pk>/figures/", figures.figures, name="agency_figures"),
    path("agencies/<slug:pk>/own-version/", figures.own_version, name="own_version"),
    path("review/facilities/<int:pk>/", facility_review.facility_review_page, name="facility_review"),
    path("review/batches/<int:pk>/", facility_review.batch_progress_page, name="batch"),
    path("review/<int:pk>/correct/", corrections.correct, name="correct"),
    path("review/<int:pk>/rescind/", corrections.rescind, name="rescind"),
    path("review/<int:pk>/", decisions.review_page, name="review"),
    path("review/<int:pk>/assign/", decisions.assign, name="assign"),
    path("review/<int:pk>/comment/", decisions.comment, name="comment"),
    path("review/<int:pk>/decide/", decisions.decide, name="decide"),
    path("comments/<int:pk>/delete/", decisions.comment_delete, name="comment_delete"),
    # Factor tables
    path("factors/", factor_tables.tables, name="factor_tables"),
    path("factors/<slug:table_id>/", factor_tables.table, name="factor_table"),
    path("factors/<slug:table_id>/<int:number>/", factor_tables.version, name="factor_version"),
    path("factors/<slug:table_id>/<int:number>.csv", factor_tables.version_csv, name="factor_csv"),
    path("factors/<slug:table_id>/compare/", factor_tables.compare, name="factor_compare"),
    path("factors/<slug:pk>/draft/", factor_editing.edit, name="factor_edit"),
    path("factors/<slug:pk>/draft/publish/", factor_editing.publish, name="factor_publish"),
    path("factors/<slug:pk>/draft/discard/", factor_editing.discard, name="factor_discard"),
]
if settings.DEMO:
    urlpatterns.append(path("demo/", include("worksheets.web.operations.demo")))
