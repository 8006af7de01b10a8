package aggregate

import (
	"strconv"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/relay"
)

// Grouping is a value of one of the API's …Grouping enums.
type Grouping string

// key is what rows are grouped by, as text.
type key struct {
	expression func(timeZone string) sql.Querier
	// isID marks one that names another row, which the caller may not be allowed to see.
	isID bool
}

type groupings map[Grouping]key

var (
	taskGroupings = groupings{
		"STATUS":        column("status"),
		"KIND":          column("kind"),
		"PROJECT":       reference("project_id"),
		"HOLDER":        reference("holder_id"),
		"TEAM":          reference("team_id"),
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
		"CATEGORY":         reference("category_id"),
		"MODEL":            reference("model_id"),
		"SITE":             reference("site_id"),
		"TASK":             reference("task_id"),
		"VERIFIED_DAY":     dayOfTime("verified_at"),
		"VERIFIED_MONTH":   monthOfTime("verified_at"),
	}
	siteGroupings = groupings{
		"REGION":        reference("region_id"),
		"INDUSTRY":      reference("industry_id"),
		"CREATED_MONTH": monthOfTime("created_at"),
	}
	subscriberGroupings = groupings{
		"STATUS":          column("status"),
		"CONNECTION_TYPE": column("connection_type"),
		"POINT_OF_SALE":   reference("point_of_sale_id"),
		"JOINED_MONTH":    monthOfDate("joined_on"),
	}
	invoiceGroupings = groupings{
		"STATUS":       column("status"),
		"ORIGIN":       column("origin"),
		"SANDBOX":      column("sandbox"),
		"ACCOUNT":      reference("account_id"),
		"SELLER":       reference("seller_id"),
		"PAYER":        reference("payer_id"),
		"ISSUED_DAY":   column("issued_on"),
		"ISSUED_MONTH": monthOfDate("issued_on"),
		"DUE_MONTH":    monthOfDate("due_on"),
	}
	paymentGroupings = groupings{
		"STATUS":         column("status"),
		"METHOD":         column("method"),
		"ACCOUNT":        reference("account_id"),
		"SELLER":         reference("seller_id"),
		"RECEIVED_DAY":   column("received_on"),
		"RECEIVED_MONTH": monthOfDate("received_on"),
	}
	usageEventGroupings = groupings{
		"ACCOUNT":        reference("account_id"),
		"RETRACTED":      column("retracted"),
		"OCCURRED_DAY":   dayOfTime("occurred_at"),
		"OCCURRED_MONTH": monthOfTime("occurred_at"),
	}
)

func fixed(text string) func(string) sql.Querier {
	return func(string) sql.Querier { return sql.Raw(text) }
}

func column(name string) key    { return key{expression: fixed(strconv.Quote(name) + "::text")} }
func reference(name string) key { return key{expression: fixed(strconv.Quote(name)), isID: true} }
func monthOfDate(name string) key {
	return key{expression: fixed("to_char(" + strconv.Quote(name) + ", 'YYYY-MM')")}
}
func dayOfTime(name string) key   { return inZone(name, "YYYY-MM-DD") }
func monthOfTime(name string) key { return inZone(name, "YYYY-MM") }

func inZone(name, format string) key {
	return key{expression: func(timeZone string) sql.Querier {
		return relay.SQL("to_char("+strconv.Quote(name)+" AT TIME ZONE ?, '"+format+"')", timeZone)
	}}
}
