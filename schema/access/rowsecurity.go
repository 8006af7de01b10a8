package access

import (
	"cmp"
	"fmt"
	"strings"
)

// The settings by which a connection tells PostgreSQL who is calling.
const (
	TenantSetting = "teleops.tenant"
	UserSetting   = "teleops.person"
	CallerSetting = "teleops.caller"
	// These two are set for a customer, and the tenant is then empty.
	CustomerSetting = "teleops.customer"
	SellerSetting   = "teleops.seller"
)

// The values of CallerSetting. It is empty for an anonymous caller.
const (
	CallerStaff    = "staff"
	CallerOperator = "operator"
	CallerCustomer = "customer"
	CallerSystem   = "system"
)

var settingOf = map[kind]string{person: UserSetting, customer: CustomerSetting, subscribedTo: CustomerSetting, sellerOfOwn: SellerSetting}

// The sub-select makes PostgreSQL read the setting once for a statement, not once for a row.
func setting(name string) string {
	return fmt.Sprintf("(SELECT current_setting('%s', true))", name)
}

// Functions is what the policies call. As a sub-select, the policy of tenants would be planned and set up in every statement that may need it.
const Functions = `CREATE FUNCTION circles_of(corporate text) RETURNS SETOF text LANGUAGE plpgsql STABLE ROWS 10 SET search_path FROM CURRENT AS
$$ BEGIN RETURN QUERY SELECT id FROM tenants WHERE corporate_id = corporate; END $$`

// RowSecurity returns the statements that put the rule on a table with no policies yet.
func (r Rule) RowSecurity(table string) []string {
	// FORCE holds the table's owner to the policies too, so no second role is needed.
	statements := []string{fmt.Sprintf("ALTER TABLE %q ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY", table)}
	policy := func(name, command, clause, condition string) {
		if condition != "" {
			statements = append(statements,
				fmt.Sprintf("CREATE POLICY %q ON %q FOR %s %s (\n  %s\n)", name, table, command, clause, condition))
		}
	}
	// The planner takes IS NOT NULL to hold for nearly every row, and an equality for nearly none. A statement has
	// its own condition for the tenant, so with an equality here every estimate would be 200 times too low.
	policy("system", "ALL", "USING", fmt.Sprintf("(SELECT true WHERE current_setting('%s', true) = '%s') IS NOT NULL", CallerSetting, CallerSystem))
	read := r.Read
	if r.AlwaysGranted != "" {
		read.Audiences = append([]Audience{Party(r.AlwaysGranted), CorporateOf(r.AlwaysGranted)}, read.Audiences...)
	}
	policy("read", "SELECT", "USING", read.rowCondition(table, false))
	write := r.Write.rowCondition(table, true)
	policy("insert", "INSERT", "WITH CHECK", write)
	policy("update", "UPDATE", "USING", write)
	if r.Delete {
		policy("delete", "DELETE", "USING", write)
	}
	return statements
}

func (r Right) rowCondition(table string, writing bool) string {
	conditions := make([]string, len(r.Audiences))
	for i, a := range r.Audiences {
		switch a.Kind {
		case public:
			conditions[i] = "true"
		case operators:
			conditions[i] = fmt.Sprintf("%s = '%s'", setting(CallerSetting), CallerOperator)
		default:
			conditions[i] = a.condition(fmt.Sprintf("%q.%q", table, a.Column), setting(cmp.Or(settingOf[a.Kind], TenantSetting)), writing, false)
		}
	}
	return strings.Join(conditions, "\n  OR ")
}
