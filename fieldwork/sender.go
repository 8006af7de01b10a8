package fieldwork

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/internal/relay"
)

// VendorOf returns the vendor that sent a finding, if the caller sees that vendor's handover of the task. So it never names
// a tenant above the caller, or another client's vendor.
func (s *Service) VendorOf(ctx context.Context, f *ent.Finding) (*ent.Tenant, error) {
	type taskAndVendor struct{ taskID, vendorID string }
	vendors, err := relay.Shared(ctx, f, "vendor", func(ctx context.Context, findings []*ent.Finding) (map[taskAndVendor]*ent.Tenant, error) {
		taskIDs := relay.Distinct(findings, func(f *ent.Finding) string { return f.TaskID })
		handovers, err := s.db.Handover.Query().Where(relay.AnyOf(handover.FieldTaskID, taskIDs)).WithVendor().All(ctx)
		if relay.Masked(err) != nil {
			return nil, fmt.Errorf("load the vendors of tasks: %w", err)
		}
		vendors := map[taskAndVendor]*ent.Tenant{}
		for _, h := range handovers {
			vendors[taskAndVendor{*h.TaskID, h.VendorID}] = h.Edges.Vendor
		}
		return vendors, nil
	})
	return vendors[taskAndVendor{f.TaskID, f.SenderID}], err
}
