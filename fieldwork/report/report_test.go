package report_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestReconciliationMatchesSerialsAcrossTheRowsOfASite(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	project, site, waiting := V{"projectID": circle.Create("createProject", V{"name": "Counted"})}, circle.NewSite(), circle.NewSite()
	circle.Create("setInventory", With(project, "items", []V{
		{"siteID": site, "modelID": circle.Model("PSU"), "quantity": 7, "plannedSerialNumbers": []string{"A", "B", "C", "=D", "E", "F"}},
		{"siteID": waiting, "modelID": circle.Model("FCU"), "quantity": 2},
	}))
	task := s.SendToCrew(circle.NewTaskWith(site, project))
	// A and B are in each other's rows, X stands in C's place, E was not read, and the last has no planned serial.
	for i, serial := range map[int]any{0: "b", 1: "a", 2: "X", 4: nil, 6: "G"} {
		technician.Create("verifyEquipment", With(Finding(task.Items[i], "FOUND"), "serialNumber", serial))
	}
	technician.Create("verifyEquipment", With(Finding(task.Items[3], "NOT_FOUND"), "notFoundReason", "USED_BY_BSS"))
	technician.Create("addEquipment", V{"idempotencyKey": "k", "taskID": task.ID, "siteID": site, "equipment": "Fan", "serialNumber": "Y", "fix": Fix(0, 5)})

	const totals = "totals { planned found missing pending extra }"
	one := circle.Ask("reconciliation", V{"input": V{"siteID": site}}, totals, "sites { missing { serialNumber notFoundReason } extra { serialNumber } }").OK()
	require.Equal(t, `[[7,4,2,1,2],[["C",null],["=D","USED_BY_BSS"]],["X","Y"]]`, one.Get("[totals.@values,sites.0.missing.#.@values,sites.0.extra.#.serialNumber]").Raw)
	first := circle.Ask("reconciliation", V{"input": project, "first": 1}, totals, "hasNextPage endCursor").OK()
	require.Equal(t, "[[9,4,2,3,2],true]", first.Get("[totals.@values,hasNextPage]").Raw)
	require.Equal(t, "[1,false]", circle.Ask("reconciliation", V{"input": project, "after": first.Get("endCursor").Str}, "hasNextPage sites { site { id } }").OK().Get("[sites.#,hasNextPage]").Raw)
	require.Equal(t, "[7,4,2,1,2]", s.As("vendor").Ask("reconciliation", V{"input": project}, totals).OK().Get("totals.@values").Raw)

	workbook, err := excelize.OpenReader(bytes.NewReader(s.File(circle.Mutate("exportReconciliation", project, "url").OK())))
	require.NoError(t, err)
	missing, err := workbook.GetRows("Missing")
	require.NoError(t, err)
	require.Equal(t, []string{"PSU", "=D", "Used by BSS"}, missing[2][2:])
	counts, err := workbook.GetRows("Planned against found")
	require.NoError(t, err)
	require.Len(t, counts, 4)
}

func TestCompletionReportIsAPDFWithTheTasksPhotos(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := V{"taskID": s.As("circle").First("tasks(where: {status: DONE})")}
	file := s.File(s.As("circle").Mutate("exportTaskReport", task, "url").OK())
	require.True(t, bytes.HasPrefix(file, []byte("%PDF-")))
	require.Equal(t, 7, bytes.Count(file, []byte("/Subtype /Image")))
}

func TestPerformanceRollsUpAChainAndShowsEachPartyItsOwnShare(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	where := V{"projectID": circle.Create("createProject", V{"name": "Measured"})}
	due := func(in time.Duration) Task {
		return s.SendToCrew(circle.NewTaskWith(circle.NewSite(), With(With(where, "dueAt", In(in)), "checklist", slices.Repeat([]V{{"equipment": "Fan"}}, 2))))
	}
	good, late, overdue := s.Finish(due(time.Hour)), s.Finish(due(-time.Hour)), due(time.Hour)
	circle.Create("rescheduleTask", With(overdue.Input(), "dueAt", In(-time.Hour)))
	circle.Create("cancelTask", due(-time.Hour).Input())
	s.As("subvendor").Create("approveTask", good.Input())
	s.As("vendor").Create("sendBackTask", With(good.Input(), "items", []V{{"verificationID": good.Items[0], "reason": "Again."}}))
	s.Finish(good)
	for _, reviewer := range []string{"subvendor", "vendor", "circle"} {
		s.As(reviewer).Create("approveTask", good.Input())
	}
	s.As("subvendor").Create("approveTask", late.Input())

	const record = "{ tasks overdue delivered approved onTimePercent reworkPercent accuracyPercent }"
	rows := func(by, query string, arguments V) []string {
		return Strings(s.As(by).Ask(query, With(arguments, "where", where), "client { name } vendor { name } record", record).OK().Get("#.[client.name,vendor.name,record.@values]"))
	}
	chain := []string{
		`["Sample Mobile MPCG","Sample Infra",[3,2,1,1,33.3,0,100]]`,
		`["Sample Infra","Sample Tower Services",[3,1,2,1,33.3,50,75]]`,
		`["Sample Tower Services","Sample Field Crew",[3,1,2,2,33.3,50,75]]`,
	}
	require.Equal(t, chain, rows("circle", "vendorPerformance", V{"by": "CHAIN"}))
	require.Equal(t, chain[:1], rows("corporate", "vendorPerformance", V{"by": "CIRCLE"}))
	require.Equal(t, chain[1:], rows("vendor", "vendorPerformance", V{"by": "CLIENT"}))
	require.Equal(t, []string{`["Sample Field Crew",[3,1,2,2,33.3,50,75]]`}, rows("subvendor", "vendorPerformance", V{}))
	require.Equal(t, chain[2:], rows("crew", "clientPerformance", V{}))
	require.Empty(t, rows("outsider", "vendorPerformance", V{}))
	require.Equal(t, "[]", circle.Ask("vendorPerformance", V{"where": V{"from": In(time.Hour)}}).OK().Raw)

	circles := s.As("corporate").Ask("circleComparison", V{"where": where}, "circle { name } progress { tasks tasksApproved } vendors { onTimePercent }").OK()
	require.ElementsMatch(t, []string{`["Sample Mobile Gujarat",0,0,null]`, `["Sample Mobile MPCG",3,1,33.3]`, `["Sample Mobile Mumbai",0,0,null]`},
		Strings(circles.Get("#.[circle.name,progress.tasks,progress.tasksApproved,vendors.onTimePercent]")))
	circle.Ask("circleComparison", nil).Fails(fault.Forbidden)
}
