package aggregate

import (
	"strconv"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/relay"
)

// Grouping is a value of one of the API's …Grouping enums.
type Grouping string

// key is what rows are grouped by, in a time zone.
type key func(timeZone string) relay.GroupKey

type groupings map[Grouping]key

var (
	taskGroupings = groupings{
		"STATUS":        column("status"),
		"KIND":          column("kind"),
		"PROJECT":       reference("project_id", "hasProjectWith"),
		"HOLDER":        reference("holder_id", "hasHolderWith"),
		"TEAM":          reference("team_id", "hasTeamWith"),
		"CREATED_MONTH": monthOfTime("created_at"),
		"DUE_MONTH":     monthOfTime("due_at"),
		"DONE_DAY":      dayOfTime("done_at"),
		"DONE_MONTH":    monthOfTime("done_at"),
	}
	verificationGroupings = groupings{
		"RESULT":           column("result"),
		"CONDITION":        column("condition"),
		"NOT_FOUND_REASON": column("not_found_reason"),
		"PLANNED":          column("planned"),
		"SERIAL_MATCHES":   column("serial_matches"),
		"CATEGORY":         reference("category_id", "hasCategoryWith"),
		"MODEL":            reference("model_id", "hasModelWith"),
		"SITE":             reference("site_id", "hasSiteWith"),
		"TASK":             reference("task_id", "hasTaskWith"),
		"VERIFIED_DAY":     dayOfTime("verified_at"),
		"VERIFIED_MONTH":   monthOfTime("verified_at"),
	}
	siteGroupings = groupings{
		"REGION":        reference("region_id", "hasRegionWith"),
		"INDUSTRY":      reference("industry_id", "hasIndustryWith"),
		"CREATED_MONTH": monthOfTime("created_at"),
	}
	subscriberGroupings = groupings{
		"STATUS":          column("status"),
		"CONNECTION_TYPE": column("connection_type"),
		"POINT_OF_SALE":   reference("point_of_sale_id", "hasPointOfSaleWith"),
		"JOINED_MONTH":    monthOfDate("joined_on"),
	}
	invoiceGroupings = groupings{
		"STATUS":       column("status"),
		"ORIGIN":       column("origin"),
		"SANDBOX":      column("sandbox"),
		"ACCOUNT":      reference("account_id", "hasAccountWith"),
		"SELLER":       reference("seller_id", "hasSellerWith"),
		"PAYER":        reference("payer_id", "hasPayerWith"),
		"ISSUED_DAY":   column("issued_on"),
		"ISSUED_MONTH": monthOfDate("issued_on"),
		"DUE_MONTH":    monthOfDate("due_on"),
	}
	paymentGroupings = groupings{
		"STATUS":         column("status"),
		"METHOD":         column("method"),
		"ACCOUNT":        reference("account_id", "hasAccountWith"),
		"SELLER":         reference("seller_id", "hasAccountWith", "hasSellerWith"),
		"RECEIVED_DAY":   column("received_on"),
		"RECEIVED_MONTH": monthOfDate("received_on"),
	}
	usageEventGroupings = groupings{
		"ACCOUNT":        reference("account_id", "hasAccountWith"),
		"RETRACTED":      column("retracted"),
		"OCCURRED_DAY":   dayOfTime("occurred_at"),
		"OCCURRED_MONTH": monthOfTime("occurred_at"),
	}
)

func expression(text string, via ...string) key {
	return func(string) relay.GroupKey { return relay.GroupKey{Text: sql.Raw(text), Via: via} }
}

// reference is another row's id, which shows only to a caller who can reach that row by these edges.
func reference(name string, via ...string) key { return expression(strconv.Quote(name), via...) }

func column(name string) key { return expression(strconv.Quote(name) + "::text") }
func monthOfDate(name string) key {
	return expression("to_char(" + strconv.Quote(name) + ", 'YYYY-MM')")
}
func dayOfTime(name string) key   { return inZone(name, "YYYY-MM-DD") }
func monthOfTime(name string) key { return inZone(name, "YYYY-MM") }

func inZone(name, format string) key {
	return func(timeZone string) relay.GroupKey {
		return relay.GroupKey{Text: relay.SQL("to_char("+strconv.Quote(name)+" AT TIME ZONE ?, '"+format+"')", timeZone)}
	}
}
