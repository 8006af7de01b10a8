-- +goose Up
-- +goose StatementBegin
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '%', TG_ARGV[0];
END $$;
-- +goose StatementEnd

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON ledger_entries FOR EACH ROW EXECUTE FUNCTION refuse_change('the ledger is append-only');
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON wallet_transactions FOR EACH ROW EXECUTE FUNCTION refuse_change('wallet transactions are append-only');
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON credit_transactions FOR EACH ROW EXECUTE FUNCTION refuse_change('credit transactions are append-only');
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON credit_notes FOR EACH ROW EXECUTE FUNCTION refuse_change('credit notes are append-only');

CREATE TRIGGER never_emptied BEFORE TRUNCATE ON ledger_entries EXECUTE FUNCTION refuse_change('the ledger is append-only');
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON wallet_transactions EXECUTE FUNCTION refuse_change('wallet transactions are append-only');
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON credit_transactions EXECUTE FUNCTION refuse_change('credit transactions are append-only');
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON credit_notes EXECUTE FUNCTION refuse_change('credit notes are append-only');

-- +goose StatementBegin
CREATE FUNCTION keep_issued_invoice() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  standing CONSTANT text[] := '{status, status_reason, acceptance, dispute_reason, paid_minor, withheld_minor, paid_by_bonus_minor, credited_minor, due_minor, paid_at, sent_at, viewed_at, charge_failed_on, reopened_on, reminded_on, link_token, updated_at}';
BEGIN
  IF TG_OP = 'DELETE' OR to_jsonb(NEW) - standing <> to_jsonb(OLD) - standing OR NEW.status IN ('DRAFT', 'PENDING_APPROVAL') THEN
    RAISE EXCEPTION 'an issued invoice never changes';
  END IF;
  RETURN NEW;
END $$;
-- +goose StatementEnd

CREATE TRIGGER issued_stays BEFORE UPDATE OR DELETE ON invoices FOR EACH ROW WHEN (OLD.number IS NOT NULL) EXECUTE FUNCTION keep_issued_invoice();

CREATE TRIGGER one_invoice BEFORE UPDATE ON subscription_periods FOR EACH ROW
  WHEN (OLD.invoice_id IS NOT NULL AND NEW.invoice_id IS DISTINCT FROM OLD.invoice_id)
  EXECUTE FUNCTION refuse_change('a period of a subscription has one invoice');
