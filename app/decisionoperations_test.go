package app_test

import (
	"maps"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/schema/permission"
)

func init() { maps.Copy(fieldOperations, decisionOperations) }

var decisionOperations = map[string]arrangement{
	"undoEvidenceDecision": func(s *Server) call {
		return input("circle", Once(because(V{"decisionID": s.As("circle").First("evidenceDecisions")})), permission.TasksManage)
	},
	"removePhoto": func(s *Server) call {
		photoID := s.As("technician").Create("uploadPhoto", Photo(openItem(s), "SITE_OVERVIEW", 1))
		return input("technician", Once(V{"photoID": photoID}), work...)
	},
	"correctEarning": func(s *Server) call {
		return input("vendor", Once(V{"earningID": overstatedEarning(s)}), permission.BillingManage)
	},
}

// overstatedEarning returns one of the vendor's that counts an item more than its approval does.
func overstatedEarning(s *Server) string {
	circle, vendor := s.As("circle"), s.As("vendor")
	terms := circle.Create("proposeTerms", V{"relationshipID": circle.RelationshipWith(vendor), "terms": With(Rupees("1000"), "per", "ITEM")})
	vendor.Create("acceptTerms", V{"termsID": terms})
	task := s.Finish(s.SendToCrew(circle.NewTask(2)))
	for _, reviewer := range []string{"subvendor", "vendor", "circle"} {
		s.As(reviewer).Create("approveTask", task.Input())
	}
	s.WorkJobs()
	s.Exec("UPDATE handovers SET approved_items = 1 WHERE task_id = $1", task.ID)
	return s.Column("SELECT id FROM earnings WHERE task_id = $1 AND seller_id = $2", task.ID, vendor.ID())[0]
}
