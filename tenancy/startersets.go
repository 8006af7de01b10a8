package tenancy

import (
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// StarterSet names some designations that a tenant can begin with.
type StarterSet string

// The sets.
const (
	General         StarterSet = "GENERAL"
	FieldOperations StarterSet = "FIELD_OPERATIONS"
	ISP             StarterSet = "ISP"
)

// Technician is the name of the field operations set's role for those who go to the sites.
const Technician = "Technician"

// Manager is the name of the ISP set's role for those who run one point of sale.
const Manager = "POS Manager"

// ApplyStarterSetInput picks a set.
type ApplyStarterSetInput struct{ Set StarterSet }

type starter struct {
	name, under   string
	approvalLevel int
	permissions   []viewer.Permission
}

func allBut(left ...viewer.Permission) (kept []viewer.Permission) {
	for _, d := range permission.BuiltIn(false) {
		if !slices.Contains(left, d.Name) {
			kept = append(kept, d.Name)
		}
	}
	return kept
}

var (
	readWork = []viewer.Permission{permission.SitesRead, permission.ProjectsRead, permission.TeamsRead, permission.TasksRead}
	readMost = and(readWork, permission.PeopleRead, permission.RelationshipsRead)
	runWork  = and(readMost, permission.SitesManage, permission.ProjectsManage, permission.TeamsManage, permission.TasksManage, permission.TasksPerform,
		permission.EquipmentManage)

	starterSets = map[StarterSet][]starter{
		General: {
			{"Owner", SuperAdmin, 90, allBut()},
			{"Admin", "Owner", 70, allBut(permission.TenantManage, permission.TenantExport, permission.CirclesManage)},
			{"Editor", "Admin", 0, runWork},
			{"Viewer", "Editor", 0, readMost},
			{"Bot", "Admin", 0, and(readWork, permission.RelationshipsRead, permission.SitesManage, permission.TasksManage)},
		},
		FieldOperations: {
			{"Operations Head", SuperAdmin, 70, and(runWork, permission.PeopleManage, permission.PeopleDelegate, permission.SettingsManage,
				permission.RelationshipsManage, permission.HiringApprove, permission.TermsRead, permission.TermsManage, permission.ProjectsApprove,
				permission.TasksApprove)},
			{"Project Manager", "Operations Head", 0, and(runWork, permission.PeopleSupervise, permission.PeopleDelegate, permission.TasksApprove)},
			{"Supervisor", "Project Manager", 0, and(readMost, permission.PeopleSupervise, permission.TeamsManage, permission.TasksManage, permission.TasksPerform)},
			{Technician, "Supervisor", 0, and(readWork, permission.TasksPerform)},
		},
		ISP: {
			{"ISP Admin", SuperAdmin, 70, allBut(permission.TenantManage, permission.CirclesManage)},
			{Manager, "ISP Admin", 0, and(nil, permission.SubscribersRead, permission.SubscribersManage, permission.SubscribersCollect, permission.AuditRead)},
			{"Installer", "ISP Admin", 0, and(readWork, permission.TasksPerform)},
		},
	}
)

func and(some []viewer.Permission, more ...viewer.Permission) []viewer.Permission {
	return slices.Concat(some, more)
}

// ApplyStarterSet adds the set's designations as ordinary ones. A name that is taken stays as it is.
func (s *Service) ApplyStarterSet(ctx context.Context, input ApplyStarterSetInput) ([]*ent.Designation, error) {
	return changeRights(ctx, s, definingRoles, func(ctx context.Context, c rightsChange) (set []*ent.Designation, err error) {
		all, err := s.designationTree(ctx, c.TenantID)
		if err != nil {
			return nil, err
		}
		for _, role := range starterSets[input.Set] {
			d := all.named(role.name)
			if d == nil {
				d, err = s.createDesignation(ctx, c, CreateDesignationInput{
					Name: role.name, ParentID: &all.named(role.under).ID, Permissions: asText[string](role.permissions), ApprovalLevel: role.approvalLevel,
					ForPointOfSale: role.name == Manager,
				})
				if err != nil {
					return nil, err
				}
			}
			all[d.ID], set = d, append(set, d)
		}
		return set, nil
	})
}
