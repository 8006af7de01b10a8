package app_test

import (
	"time"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

func allocated(s *Server) Task {
	task := s.As("circle").NewTask(1)
	s.As("circle").Create("keepTaskInHouse", task.Input())
	return task
}

func offered(s *Server) V {
	return With(allocated(s).Input(), "teamID", s.As("circle").Create("createTeam", V{"name": "Own"}))
}

func openItem(s *Server) string { return s.SendToCrew(s.As("circle").NewTask(1)).Items[0] }

func finished(s *Server) Task { return s.Finish(s.SendToCrew(s.As("circle").NewTask(1))) }

func dismantling(s *Server) V { return V{"projectID": s.As("circle").First("projects")} }

func drafted(s *Server) V {
	circle := s.As("circle")
	project, model := V{"projectID": circle.Create("createProject", V{"name": "New", "kind": "DISMANTLE"})}, circle.Model("PSU")
	circle.Create("updateDesign", With(With(project, "categoryIDs", []string{circle.Node(model, "category { id }").Get("category.id").Str}), "models", []V{{"modelID": model}}))
	return project
}

func importOfSites() V { return V{"kind": "SITES", "file": []byte("code,lat,long\nA,23,77\n")} }

func asking(by string, arguments V, needs ...viewer.Permission) call {
	return call{by, needs, arguments}
}

var fieldOperations = map[string]arrangement{
	"previewImport": fixed(input("circle", V{"kind": "SITES", "file": []byte("a,b\n1,2\n")}, permission.SitesManage)),
	"node":          func(s *Server) call { return on("circle", s.As("circle").NewSite(), permission.SitesRead) },
	"nodes": func(s *Server) call {
		return call{"circle", []viewer.Permission{permission.SitesRead}, V{"ids": []string{s.As("circle").NewSite()}}}
	},
	"fixRules":    fixed(call{by: "technician"}),
	"setFixRules": fixed(input("circle", V{"radiusMeters": 50}, permission.SettingsManage)),
	"createSite":  fixed(input("circle", newSite, permission.SitesManage)),
	"updateSite": func(s *Server) call {
		return change("circle", s.As("circle").NewSite(), newSite, permission.SitesManage)
	},
	"importSites":  fixed(input("circle", V{"file": []byte("code,lat,long\nA,1,2\n")}, permission.SitesManage)),
	"createRegion": fixed(input("circle", V{"name": "New"}, permission.SitesManage)),
	"updateRegion": func(s *Server) call {
		return change("circle", s.As("circle").First("regions"), V{"name": "New"}, permission.SitesManage)
	},
	"createProject": fixed(input("circle", V{"name": "New"}, permission.ProjectsManage)),
	"updateProject": func(s *Server) call {
		return change("circle", s.As("circle").First("projects"), V{"name": "New"}, permission.ProjectsManage)
	},
	"createTeam": fixed(input("crew", V{"name": "New"}, permission.TeamsManage)),
	"updateTeam": func(s *Server) call {
		return change("crew", s.As("crew").Team(), V{"name": "New"}, permission.TeamsManage)
	},
	"createTask": func(s *Server) call {
		return input("circle", V{"title": "New", "siteIDs": []string{s.As("circle").NewSite()}, "checklist": []V{{"equipment": "PSU"}}}, permission.TasksManage)
	},
	"handOverTask": func(s *Server) call {
		return input("circle", With(link(s), "taskID", allocated(s).ID), permission.TasksManage)
	},
	"keepTaskInHouse": func(s *Server) call {
		return input("circle", s.As("circle").NewTask(1).Input(), permission.TasksManage)
	},
	"offerTask": func(s *Server) call { return input("circle", offered(s), permission.TasksManage) },
	"acceptTask": func(s *Server) call {
		return input("technician", V{"taskID": s.As("crew").First("tasks(where: {status: ASSIGNING})")}, work...)
	},
	"recallTask": func(s *Server) call { return input("circle", allocated(s).Input(), permission.TasksManage) },
	"cancelTask": func(s *Server) call { return input("circle", allocated(s).Input(), permission.TasksManage) },
	"verifyEquipment": func(s *Server) call {
		return input("technician", Finding(s.SendToCrew(s.As("circle").NewTask(1)).Items[0], "FOUND"), work...)
	},
	"refuseTask": func(s *Server) call {
		return input("technician", because(V{"taskID": s.As("crew").First("tasks(where: {status: ASSIGNING})")}), work...)
	},
	"rescheduleTask": func(s *Server) call { return input("circle", allocated(s).Input(), permission.TasksManage) },
	"createTasks":    func(s *Server) call { return input("circle", dismantling(s), permission.TasksManage) },
	"handOverTasks": func(s *Server) call {
		return input("circle", With(link(s), "taskIDs", []string{allocated(s).ID}), permission.TasksManage)
	},
	"approveTask": func(s *Server) call { return input("subvendor", finished(s).Input(), permission.TasksApprove) },
	"sendBackTask": func(s *Server) call {
		task := finished(s)
		return input("subvendor", With(task.Input(), "items", []V{because(V{"verificationID": task.Items[0]})}), permission.TasksApprove)
	},
	"taskProgress":    func(s *Server) call { return asking("circle", allocated(s).Input(), permission.TasksRead) },
	"projectProgress": func(s *Server) call { return asking("circle", dismantling(s), permission.TasksRead) },

	// Sites.
	"sitesNear":  fixed(asking("circle", V{"point": V{"latitude": 1, "longitude": 1}, "withinMeters": 1}, permission.SitesRead)),
	"sitesInBox": fixed(asking("circle", V{"box": V{"south": 1, "north": 2, "west": 1, "east": 2}}, permission.SitesRead)),
	"setSiteGrant": func(s *Server) call {
		return input("circle", With(With(manager(s), "siteID", s.As("circle").NewSite()), "permissions", []string{"sites.read"}), managePeople...)
	},
	"createIndustry": fixed(input("operator", V{"name": "New"}, permission.PlatformManage)),
	"updateIndustry": func(s *Server) call {
		return change("operator", s.Anonymous().First("industries"), V{"name": "New"}, permission.PlatformManage)
	},
	"createSector": func(s *Server) call {
		return input("operator", V{"industryID": s.Anonymous().First("industries"), "name": "New"}, permission.PlatformManage)
	},
	"updateSector": func(s *Server) call {
		return change("operator", s.Anonymous().First("sectors"), V{"name": "New"}, permission.PlatformManage)
	},

	// Equipment and projects.
	"searchEquipment":         fixed(asking("technician", V{"text": "rbs"})),
	"createEquipmentCategory": fixed(input("circle", V{"name": "New"}, permission.EquipmentManage)),
	"updateEquipmentCategory": func(s *Server) call {
		return change("circle", s.As("circle").First("equipmentCategories(where: {builtIn: false})"), V{"name": "New"}, permission.EquipmentManage)
	},
	"createEquipmentModel": func(s *Server) call {
		return input("circle", V{"categoryID": s.As("circle").First("equipmentCategories(where: {builtIn: false})"), "name": "New"}, permission.EquipmentManage)
	},
	"updateEquipmentModel": func(s *Server) call {
		return change("circle", s.As("circle").Model("SB-600"), V{"name": "New"}, permission.EquipmentManage)
	},
	"updateDesign": func(s *Server) call {
		return input("circle", With(drafted(s), "models", []V{}), permission.ProjectsManage)
	},
	"validateDesign": func(s *Server) call { return input("circle", drafted(s), permission.ProjectsManage) },
	"approveDesign": func(s *Server) call {
		project := drafted(s)
		s.As("circle").Mutate("validateDesign", project).OK()
		return input("circle", project, permission.ProjectsApprove)
	},
	"setInventory": func(s *Server) call {
		line := V{"siteID": s.As("circle").NewSite(), "modelID": s.As("circle").Model("PSU"), "quantity": 1}
		return input("circle", With(dismantling(s), "items", []V{line}), permission.ProjectsManage)
	},

	// Evidence.
	"setLocationConsent": fixed(input("technician", V{"agreed": false})),
	"addEquipment": func(s *Server) call {
		task := s.SendToCrew(s.As("circle").NewTask(1))
		return input("technician", V{"idempotencyKey": "k", "taskID": task.ID, "siteID": task.SiteID, "equipment": "Fan", "fix": Fix(0, 5)}, work...)
	},
	"uploadPhoto": func(s *Server) call { return input("technician", Photo(openItem(s), "SITE_OVERVIEW", 1), work...) },
	"pushOperations": func(s *Server) call {
		return input("technician", V{"deviceTime": In(0), "operations": []V{Queued(openItem(s), "S", time.Now())}}, work...)
	},
	"pullChanges": fixed(asking("technician", nil, permission.TasksRead)),
	"reviewEvidence": func(s *Server) call {
		return input("outsider", V{"evidenceID": s.As("outsider").First("findings(where: {status: HELD})"), "accept": true}, permission.TasksManage)
	},

	// Spreadsheets and reports.
	"importInventory": func(s *Server) call {
		return input("circle", With(dismantling(s), "file", []byte("site,model\nMP-GWL-001,PSU\n")), permission.ProjectsManage)
	},
	"startImport":    fixed(input("circle", importOfSites(), permission.SitesManage)),
	"importRun":      func(s *Server) call { return on("circle", s.As("circle").Create("startImport", importOfSites())) },
	"importProgress": func(s *Server) call { return on("circle", s.As("circle").Create("startImport", importOfSites())) },
	"exportSites":    fixed(input("circle", V{"format": "CSV"}, permission.SitesRead)),
	"exportInventory": func(s *Server) call {
		return input("circle", With(dismantling(s), "format", "CSV"), permission.ProjectsRead)
	},
	"reconciliation":       func(s *Server) call { return input("circle", dismantling(s), permission.TasksRead) },
	"exportReconciliation": func(s *Server) call { return input("circle", dismantling(s), permission.TasksRead) },
	"exportTaskReport":     func(s *Server) call { return input("circle", allocated(s).Input(), permission.TasksRead) },
	"vendorPerformance":    fixed(asking("circle", nil, permission.TasksRead)),
	"clientPerformance":    fixed(asking("vendor", nil, permission.TasksRead)),
	"circleComparison":     fixed(asking("corporate", nil, permission.TasksRead)),

	// Aggregates.
	"taskAggregates":         fixed(call{by: "circle", needs: []viewer.Permission{permission.TasksRead}}),
	"verificationAggregates": fixed(call{by: "circle", needs: []viewer.Permission{permission.TasksRead}}),
	"siteAggregates":         fixed(call{by: "circle", needs: []viewer.Permission{permission.SitesRead}}),
}
