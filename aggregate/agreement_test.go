package aggregate_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// zone is fourteen hours ahead, so that most moments are on another day than in UTC.
const zone = "Pacific/Kiritimati"

// subject says how an aggregate can be worked out from the rows of its list.
type subject struct {
	list string
	// paths has each grouping's value in a row.
	paths map[string]string
	// unit and sums are at the same paths in a row and in a group.
	unit string
	sums []string
}

var subjects = map[string]subject{
	"taskAggregates": {list: "tasks", paths: map[string]string{
		"STATUS": "status", "KIND": "kind", "PROJECT": "project.id", "HOLDER": "holder.id", "TEAM": "team.id",
		"CREATED_MONTH": "createdAt", "DUE_MONTH": "dueAt", "DONE_DAY": "doneAt", "DONE_MONTH": "doneAt",
	}},
	"verificationAggregates": {list: "verifications", paths: map[string]string{
		"RESULT": "result", "CONDITION": "condition", "NOT_FOUND_REASON": "notFoundReason", "PLANNED": "planned", "SERIAL_MATCHES": "serialMatches",
		"CATEGORY": "category.id", "MODEL": "model.id", "SITE": "site.id", "TASK": "task.id", "VERIFIED_DAY": "verifiedAt", "VERIFIED_MONTH": "verifiedAt",
	}},
	"siteAggregates": {list: "sites", paths: map[string]string{"REGION": "region.id", "INDUSTRY": "industry.id", "CREATED_MONTH": "createdAt"}},
	"subscriberAggregates": {list: "subscribers", paths: map[string]string{
		"STATUS": "status", "CONNECTION_TYPE": "connectionType", "POINT_OF_SALE": "pointOfSale.id", "JOINED_MONTH": "joinedOn",
	}},
	"invoiceAggregates": {list: "invoices", unit: "total.currency", sums: []string{"total.amount", "due.amount"}, paths: map[string]string{
		"STATUS": "status", "ORIGIN": "origin", "SANDBOX": "sandbox", "ACCOUNT": "account.id", "SELLER": "seller.id", "PAYER": "payer.id",
		"ISSUED_DAY": "issuedOn", "ISSUED_MONTH": "issuedOn", "DUE_MONTH": "dueOn",
	}},
	"paymentAggregates": {list: "payments", unit: "amount.currency", sums: []string{"amount.amount", "refunded.amount"}, paths: map[string]string{
		"STATUS": "status", "METHOD": "method", "ACCOUNT": "account.id", "SELLER": "account.seller.id", "RECEIVED_DAY": "receivedOn", "RECEIVED_MONTH": "receivedOn",
	}},
	"usageEventAggregates": {list: "usageEvents", unit: "meter", sums: []string{"quantity"}, paths: map[string]string{
		"ACCOUNT": "account.id", "RETRACTED": "retracted", "OCCURRED_DAY": "occurredAt", "OCCURRED_MONTH": "occurredAt",
	}},
}

// group is an aggregate in a form that can be compared. Its last key is the unit, if there is one.
type group struct {
	Keys  []string
	Count int64
	Sums  []string
}

// null sorts after every value.
const null = "~"

func textOf(value gjson.Result) string {
	if value.Type == gjson.Null {
		return null
	}
	return value.String()
}

func selecting(paths ...string) (selection string) {
	for _, path := range paths {
		selection += " " + strings.ReplaceAll(path, ".", " { ") + strings.Repeat(" }", strings.Count(path, "."))
	}
	return selection
}

// rows pages through the list. It returns the code of a refusal.
func (s subject) rows(c *Client) (rows []gjson.Result, refusal fault.Code) {
	selection := "pageInfo { hasNextPage endCursor } nodes {" + selecting(slices.Concat(slices.Collect(maps.Values(s.paths)), s.sums, []string{s.unit})...) + "}"
	for arguments := (V{"first": 100}); ; {
		response := c.Ask(s.list, arguments, selection)
		if response.Code() == fault.Forbidden {
			return nil, response.Code()
		}
		page := response.OK()
		if rows = append(rows, page.Get("nodes").Array()...); !page.Get("pageInfo.hasNextPage").Bool() {
			return rows, ""
		}
		arguments["after"] = page.Get("pageInfo.endCursor").Str
	}
}

func (s subject) keyOf(t *testing.T, row gjson.Result, by string) string {
	t.Helper()
	text := textOf(row.Get(s.paths[by]))
	if moment, err := time.Parse(time.RFC3339, text); err == nil {
		place, err := time.LoadLocation(zone)
		require.NoError(t, err)
		text = moment.In(place).Format(time.DateOnly)
	}
	if strings.HasSuffix(by, "_MONTH") && text != null {
		return text[:len("2026-01")]
	}
	return text
}

// add counts a row, or a whole group, into the group of these keys.
func (s subject) add(groups []group, keys []string, count int64, from gjson.Result) []group {
	if s.unit != "" {
		keys = append(keys, from.Get(s.unit).Str)
	}
	at := slices.IndexFunc(groups, func(g group) bool { return slices.Equal(g.Keys, keys) })
	if at < 0 {
		at, groups = len(groups), append(groups, group{Keys: keys, Sums: slices.Repeat([]string{"0"}, len(s.sums))})
	}
	groups[at].Count += count
	for i, path := range s.sums {
		groups[at].Sums[i] = decimal.RequireFromString(groups[at].Sums[i]).Add(decimal.RequireFromString(from.Get(path).Str)).String()
	}
	return groups
}

func (s subject) workOut(t *testing.T, rows []gjson.Result, by []string) (groups []group) {
	t.Helper()
	if len(by) == 0 && s.unit == "" {
		return []group{{Count: int64(len(rows)), Sums: []string{}}}
	}
	for _, row := range rows {
		var keys []string
		for _, one := range by {
			keys = append(keys, s.keyOf(t, row, one))
		}
		groups = s.add(groups, keys, 1, row)
	}
	slices.SortFunc(groups, func(a, b group) int { return slices.Compare(a.Keys, b.Keys) })
	return groups
}

func (s subject) ask(t *testing.T, c *Client, field string, by []string) (groups []group) {
	t.Helper()
	for _, answer := range c.Ask(field, V{"by": by, "timeZone": zone}, "count keys { value node { id } }", selecting(s.unit), selecting(s.sums...)).OK().Array() {
		var keys []string
		for i, key := range answer.Get("keys").Array() {
			keys = append(keys, textOf(key.Get("value")))
			node := null
			if strings.HasSuffix(s.paths[by[i]], ".id") {
				node = keys[i]
			}
			require.Equal(t, node, textOf(key.Get("node.id")))
		}
		groups = append(groups, s.add(nil, keys, answer.Get("count").Int(), answer)...)
	}
	return groups
}

// groupingsOf returns the values of the field's enum, so that a new one fails here until it has a path.
func groupingsOf(field string) (names []string) {
	for _, value := range graph.Schema().Types[graph.Schema().Query.Fields.ForName(field).Arguments.ForName("by").Type.Name()].EnumValues {
		names = append(names, value.Name)
	}
	return names
}

// addWhatTheSampleLacks gives every grouping a value somewhere.
func addWhatTheSampleLacks(s *Server) {
	circle := s.As("circle")
	site := circle.Create("createSite", V{"code": "IND", "name": "Works", "latitude": Latitude, "longitude": Longitude, "industryID": circle.First("industries")})
	task := s.SendToCrew(circle.NewTaskWith(site, V{"dueAt": In(time.Hour), "checklist": []V{{"equipment": "Card"}, {"equipment": "Fan"}}}))
	s.As("technician").Create("verifyEquipment", With(Finding(task.Items[0], "FOUND"), "condition", "DAMAGED"))
	s.As("technician").Create("verifyEquipment", With(Finding(task.Items[1], "NOT_FOUND"), "notFoundReason", "POST_RFI"))
}

func TestEveryGroupingAgreesWithPagingThroughTheList(t *testing.T) {
	t.Parallel()
	s := Start(t)
	addWhatTheSampleLacks(s)
	s.As("circle").NewColleague("counting", permission.TasksRead)
	callers := []string{"circle", "corporate", "vendor", "crew", "technician", "manager", "counting", "outsider", "isp", "counter", "subscriber", "operator"}
	for _, root := range graph.Schema().Query.Fields {
		if !strings.HasSuffix(root.Name, "Aggregates") {
			continue
		}
		subject, all := subjects[root.Name], groupingsOf(root.Name)
		require.ElementsMatch(t, all, slices.Collect(maps.Keys(subject.paths)), root.Name)
		questions := slices.Concat([][]string{nil}, slices.Collect(slices.Chunk(all, 1)), slices.Collect(slices.Chunk(all, 3)), [][]string{{all[2], all[1]}})
		neverHadValue := slices.Clone(all)
		for _, mailbox := range callers {
			rows, refusal := subject.rows(s.As(mailbox))
			if refusal != "" {
				s.As(mailbox).Ask(root.Name, nil).Fails(refusal)
				continue
			}
			for _, by := range questions {
				require.Equal(t, subject.workOut(t, rows, by), subject.ask(t, s.As(mailbox), root.Name, by), fmt.Sprint(mailbox, " ", root.Name, by))
			}
			neverHadValue = slices.DeleteFunc(neverHadValue, func(by string) bool {
				return slices.ContainsFunc(rows, func(row gjson.Result) bool { return subject.keyOf(t, row, by) != null })
			})
		}
		require.Empty(t, neverHadValue, root.Name)
	}
}
