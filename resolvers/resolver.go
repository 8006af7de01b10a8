// Package resolvers joins the API to the domain. A resolver takes its arguments, calls one
// function and returns.
package resolvers

import (
	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/documents"
	"github.com/teleops/teleops/billing/reports"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/fieldwork/report"
	"github.com/teleops/teleops/internal/installation"
	"github.com/teleops/teleops/isp"
	"github.com/teleops/teleops/isp/insight"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// Resolver is what the resolvers call.
type Resolver struct {
	DB           *store.DB
	Tenancy      *tenancy.Service
	Fieldwork    *fieldwork.Service
	Reports      *report.Service
	Notices      *notices.Service
	Webhooks     *webhooks.Service
	Billing      *billing.Service
	Documents    *documents.Service
	Sales        *reports.Service
	ISP          *isp.Service
	Insight      *insight.Service
	Installation *installation.Installation
}
