// Package permission lists the permissions that policies and domain functions ask for.
package permission

import "github.com/teleops/teleops/internal/viewer"

// The system's permissions. docs/access.md says what each allows.
const (
	TenantsManage       viewer.Permission = "tenants.manage"
	PeopleRead          viewer.Permission = "people.read"
	PeopleManage        viewer.Permission = "people.manage"
	RelationshipsRead   viewer.Permission = "relationships.read"
	RelationshipsManage viewer.Permission = "relationships.manage"
	TermsRead           viewer.Permission = "terms.read"
	TermsManage         viewer.Permission = "terms.manage"
	SitesRead           viewer.Permission = "sites.read"
	SitesManage         viewer.Permission = "sites.manage"
	TeamsRead           viewer.Permission = "teams.read"
	TeamsManage         viewer.Permission = "teams.manage"
	TasksRead           viewer.Permission = "tasks.read"
	TasksManage         viewer.Permission = "tasks.manage"
	TasksPerform        viewer.Permission = "tasks.perform"
	SettingsManage      viewer.Permission = "settings.manage"
)

// All returns what the Super Admin of a tenant holds. Only the platform's manages tenants.
func All(platform bool) []viewer.Permission {
	all := []viewer.Permission{
		PeopleRead, PeopleManage,
		RelationshipsRead, RelationshipsManage,
		TermsRead, TermsManage,
		SitesRead, SitesManage,
		TeamsRead, TeamsManage,
		TasksRead, TasksManage, TasksPerform,
		SettingsManage,
	}
	if platform {
		all = append(all, TenantsManage)
	}
	return all
}
