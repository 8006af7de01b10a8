package tenancy

import (
	"cmp"
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/sitegrant"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

const siteGrantsPerMember = 1000

// SetSiteGrantInput is what one member may do at one site.
type SetSiteGrantInput struct {
	MemberID, SiteID string
	Permissions      []string `validate:"max=500,unique"`
}

// SetSiteGrant replaces the member's grant at the site, or with no permissions removes it.
func (s *Service) SetSiteGrant(ctx context.Context, input SetSiteGrantInput) (*ent.Member, error) {
	return s.manageMember(ctx, "setSiteGrant", input.MemberID, func(ctx context.Context, c rightsChange, m *ent.Member) error {
		faults := validate.Struct(input)
		c.known.check("permissions", input.Permissions, &faults)
		for i, name := range input.Permissions {
			if !permission.Is(viewer.Permission(name), permission.Placed) {
				faults.Add(fmt.Sprintf("permissions.%d", i), "PERMISSION_NOT_FOR_SITES", "is {permission}, which cannot be limited to a site", name)
			}
		}
		if !ids.Is(input.SiteID, "site") {
			faults.Add("siteID", "SITE_UNKNOWN", "must be the id of a site")
		}
		if err := faults.Err(); err != nil {
			return err
		}
		_, err := s.db.SiteGrant.Delete().Where(sitegrant.MemberID(m.ID), sitegrant.SiteID(input.SiteID)).Exec(ctx)
		if err != nil || len(input.Permissions) == 0 {
			return err
		}
		held, err := m.QuerySiteGrants().Count(system.Context(ctx))
		if err := cmp.Or(err, roomForOne(held, siteGrantsPerMember, "site grants")); err != nil {
			return err
		}
		return s.db.SiteGrant.Create().SetTenantID(m.TenantID).SetMemberID(m.ID).SetSiteID(input.SiteID).SetPermissions(input.Permissions).Exec(ctx)
	})
}
