package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// singleOperations sends one request at a time.
func (r *rig) singleOperations(b *testing.B) {
	r.provideData(b)
	server := r.serve(b, r.copyOf(b, "whole"))
	measure := func(name string, target float64, address string, next func() request) {
		var measured timings
		for start := time.Now(); len(measured.took) < 20 || len(measured.took) < 200 && time.Since(start) < turnLength; {
			q, sent := next(), time.Now()
			require.NoError(b, q.send(b.Context(), address))
			measured.took = append(measured.took, millisecondsSince(sent))
		}
		r.report("p95 of "+name, fmt.Sprintf("%.0f ms", measured.percentile(95)), "", fmt.Sprintf("%.0f ms", target), measured.percentile(95) <= target)
	}
	circle, company, operator := tokenOf(b, 0), tokenOf(b, people), server.As("operator").Token
	for _, o := range []struct {
		name         string
		target       float64
		token, query string
		want         map[string]int
	}{
		{"a corporate's circles, with their count", 100, company, `{ tenants(where: {kind: CIRCLE}) { totalCount nodes { name } } }`, having(`"name"`, 50, `"totalCount":1000`, 1)},
		{"an operator's search for a tenant", 100, operator, `{ tenants(where: {nameContains: "vendor 999"}) { totalCount nodes { name } } }`, having(`"name"`, 10)},
		{"a page of 10,000 relationships, with their count", 100, circle,
			`{ relationships { totalCount nodes { status vendor { name } terms { rate { amount } } } } }`, having(`"amount"`, 50, `"totalCount":10000`, 1)},
		{"equipment search", 150, circle, `{ searchEquipment(text: "psu", first: 1) { name category { name } } }`, having(`"name"`, 2)},
		{"nearby sites", 200, circle, `{ sitesNear(point: {latitude: 20, longitude: 77}, withinMeters: 300000, first: 20) { site { code } } }`, having(`"code"`, 20)},
		{"nearby sites, across circles", 200, company, `{ sitesNear(point: {latitude: 20, longitude: 77}, withinMeters: 300000, first: 20) { site { code } } }`, having(`"code"`, 20)},
		{"a circle's vendor performance", 500, circle, `{ vendorPerformance(by: VENDOR) { vendor { name } record { tasks } } }`, having(`"tasks":1000}`, 1)},
		{"a circle's checklist rows by category and result", 500, circle, `{ verificationAggregates(by: [CATEGORY, RESULT]) { count } }`, having(`"count":9000}`, 1)},
		{"billing status", 500, server.As("circle").Token, `{ billingStatus { summary usage { used } alerts { message } nextInvoice { total { amount } } } }`, having(`"amount"`, 1)},
		{"comparing 1,000 circles", 1000, company, `{ circleComparison { circle { name } progress { tasks found } vendors { onTimePercent } } }`, having(`"name"`, circles, `"found":9000`, working)},
		{"vendor performance across circles", 1000, company, `{ vendorPerformance(by: CIRCLE) { vendor { name } record { tasks } } }`, having(`"tasks":1000}`, working)},
		{"a million checklist rows by result", 1000, company, `{ verificationAggregates(by: [RESULT]) { count } }`, having(`"count":900000}`, 1)},
	} {
		measure(o.name, o.target, server.URL, func() request { return request{token: o.token, query: o.query, want: o.want} })
	}
	items, technician := server.SendToCrew(server.As("circle").NewTask(200)).Items, server.As("technician").Token
	measure("a verification", 200, server.URL, func() request {
		input := With(Finding(items[0], "FOUND"), "serialNumber", fmt.Sprint("SN", rand.Int()))
		items = items[1:]
		return request{technician, `mutation($input: VerifyEquipmentInput!) { verifyEquipment(input: $input) { result } }`, V{"input": input}, having("FOUND", 1)}
	})
}

// having takes pieces of text, and how often each must be in an answer, in turn.
func having(textsAndTimes ...any) map[string]int {
	want := map[string]int{}
	for i := 0; i < len(textsAndTimes); i += 2 {
		want[textsAndTimes[i].(string)] = textsAndTimes[i+1].(int)
	}
	return want
}

func (r *rig) refusals(b *testing.B) {
	r.provideData(b)
	nobody := r.serve(b, "small").Anonymous()
	var slowest float64
	for _, oversized := range OversizedRequests() {
		var measured timings
		for range 21 {
			start := time.Now()
			nobody.Do(oversized.Query, oversized.Variables).Fails(fault.LimitExceeded)
			measured.took = append(measured.took, millisecondsSince(start))
		}
		slowest = max(slowest, measured.percentile(50))
	}
	r.report(fmt.Sprintf("Refusing the slowest of %d kinds of request past a limit", len(OversizedRequests())), fmt.Sprintf("%.0f ms", slowest), "", "", false)
}
