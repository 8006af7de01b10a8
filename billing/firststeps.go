package billing

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// FirstStepKind is something that a new tenant sets up.
type FirstStepKind string

// FirstStep is one of them, and whether the tenant has done it.
type FirstStep struct {
	Kind FirstStepKind
	Done bool
}

// FirstSteps leads a new tenant to its first task, subscriber or invoice.
type FirstSteps struct {
	Steps []*FirstStep
	// Finished is set once the tenant is at work, whichever steps it left out.
	Finished bool
}

// These two steps are read from the seller settings, and the others from firstStepRecords.
const (
	addressStep FirstStepKind = "INVOICING_DETAILS"
	taxStep     FirstStepKind = "TAX_DETAILS"
)

// firstStepRecords has, for each step, the rows that show it done. $1 is the tenant.
var firstStepRecords = map[FirstStepKind]string{
	"WAY_TO_PAY":    "payment_options WHERE seller_id = $1 UNION ALL SELECT FROM payment_gateways WHERE seller_id = $1 AND enabled",
	"STAFF_ROLE":    "designations WHERE tenant_id = $1 AND NOT super_admin",
	"COLLEAGUE":     "members WHERE tenant_id = $1 OFFSET 1",
	"CIRCLE":        "tenants WHERE corporate_id = $1",
	"SITE":          "sites WHERE tenant_id = $1",
	"TEAM":          "teams WHERE tenant_id = $1",
	"VENDOR":        "relationships WHERE client_id = $1",
	"CLIENT":        "relationships WHERE vendor_id = $1 AND status = 'ACTIVE'",
	"TASK":          "tasks WHERE tenant_id = $1",
	"POINT_OF_SALE": "points_of_sale WHERE tenant_id = $1",
	"MANAGER":       "appointments WHERE tenant_id = $1 AND scope->>'pointOfSaleID' IS NOT NULL",
	"ADDRESS_POOL":  "ip_addresses WHERE tenant_id = $1",
	"PLAN":          "plans WHERE seller_id = $1",
	"ROUTER":        "routers WHERE tenant_id = $1",
	"SUBSCRIBER":    "subscribers WHERE tenant_id = $1",
}

// firstStepsByKind has each kind of tenant's steps in order, and the rows that show it at work.
var firstStepsByKind = map[tenant.Kind]struct {
	steps  []FirstStepKind
	atWork string
}{
	tenant.KindPLATFORM: {
		[]FirstStepKind{addressStep, taxStep, "WAY_TO_PAY", "PLAN", "STAFF_ROLE", "COLLEAGUE"},
		"invoices WHERE seller_id = $1 AND NOT sandbox UNION ALL (SELECT FROM tenants WHERE status = 'ACTIVE' OFFSET 10)",
	},
	tenant.KindCORPORATE: {
		[]FirstStepKind{addressStep, taxStep, "CIRCLE", "STAFF_ROLE", "COLLEAGUE"},
		"tasks WHERE tenant_id IN (SELECT id FROM tenants WHERE $1 IN (id, corporate_id))",
	},
	tenant.KindCIRCLE: {
		[]FirstStepKind{addressStep, taxStep, "SITE", "STAFF_ROLE", "COLLEAGUE", "VENDOR", "TASK"},
		firstStepRecords["TASK"],
	},
	tenant.KindVENDOR: {
		[]FirstStepKind{addressStep, taxStep, "WAY_TO_PAY", "STAFF_ROLE", "COLLEAGUE", "TEAM", "CLIENT"},
		"invoices WHERE seller_id = $1 AND NOT sandbox UNION ALL SELECT FROM tasks WHERE tenant_id = $1",
	},
	tenant.KindISP: {
		[]FirstStepKind{addressStep, taxStep, "POINT_OF_SALE", "STAFF_ROLE", "MANAGER", "ADDRESS_POOL", "PLAN", "ROUTER", "SUBSCRIBER"},
		"invoices WHERE seller_id = $1 AND NOT sandbox",
	},
}

// FirstSteps returns those of the caller's tenant.
func (s *Service) FirstSteps(ctx context.Context) (*FirstSteps, error) {
	v, err := viewer.Require(ctx, permission.TenantManage)
	if err != nil {
		return nil, err
	}
	ctx = system.Context(ctx)
	own, err := s.db.Tenant.Get(ctx, v.TenantID)
	if err != nil {
		return nil, fmt.Errorf("reading the tenant: %w", err)
	}
	seller, err := s.settingsOf(ctx, v.TenantID)
	if err != nil {
		return nil, err
	}
	const atWork = "AT_WORK"
	guide := firstStepsByKind[own.Kind]
	records := map[FirstStepKind]string{atWork: guide.atWork}
	for _, kind := range guide.steps {
		if rows, listed := firstStepRecords[kind]; listed {
			records[kind] = rows
		}
	}
	done, err := s.whichExist(ctx, records, v.TenantID)
	if err != nil {
		return nil, fmt.Errorf("looking at what the tenant has set up: %w", err)
	}
	gaps := invoicingGaps(seller)
	done[addressStep] = !slices.Contains(gaps, NoCountry) && !slices.Contains(gaps, NoAddress)
	done[taxStep] = !slices.Contains(gaps, NoTaxDetails) && !slices.Contains(gaps, ZeroGSTRate)

	result := &FirstSteps{Finished: done[atWork]}
	for _, kind := range guide.steps {
		result.Steps = append(result.Steps, &FirstStep{Kind: kind, Done: done[kind]})
	}
	return result, nil
}

// whichExist asks in one statement whether each set of rows has any.
func (s *Service) whichExist(ctx context.Context, records map[FirstStepKind]string, tenantID string) (map[FirstStepKind]bool, error) {
	var pairs []string
	for kind, rows := range records {
		pairs = append(pairs, fmt.Sprintf("'%s', EXISTS (SELECT FROM %s)", kind, rows))
	}
	slices.Sort(pairs) // One text makes one prepared statement.
	var packed []byte
	if err := s.db.ScanRow(ctx, "SELECT jsonb_build_object("+strings.Join(pairs, ", ")+")", []any{tenantID}, &packed); err != nil {
		return nil, err
	}
	exist := map[FirstStepKind]bool{}
	err := json.Unmarshal(packed, &exist)
	return exist, err
}
