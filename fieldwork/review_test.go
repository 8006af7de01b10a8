package fieldwork_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func standing(c *Client, task Task) string {
	return c.Node(task.ID, "status reviewLevel").Get("[status,reviewLevel]").Raw
}

func rework(task Task, retakePhotos bool) V {
	return With(task.Input(), "items", []V{{"verificationID": task.Items[0], "reason": "Blurred.", "retakePhotos": retakePhotos}})
}

func TestTeamRefusesForReasonsThatStayInItsTenant(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := Task{ID: s.As("crew").First("tasks(where: {status: ASSIGNING})")}
	refused := s.As("technician").Mutate("refuseTask", With(task.Input(), "reason", "No ladder."), "status team { id } refusals { nodes { reason } }").OK()
	require.Equal(t, `["ALLOCATED",null,"No ladder."]`, refused.Get("[status,team,refusals.nodes.1.reason]").Raw)
	s.As("technician").Mutate("acceptTask", task.Input()).Fails(fault.Forbidden)
	require.Empty(t, s.As("subvendor").List("taskRefusals", "id"))
}

func TestDoneNeedsEveryResultAndItsPhotos(t *testing.T) {
	t.Parallel()
	s := Start(t)
	technician, task := s.As("technician"), s.SendToCrew(s.As("circle").NewTaskOf("RBS-2204"))
	item := task.Items[0]
	missing := func() string {
		return technician.Node(item, "missingPhotos task { status }").Get("[missingPhotos,task.status]").Raw
	}
	technician.Create("uploadPhoto", Photo(item, "EQUIPMENT_FOUND", 1))
	require.Equal(t, `[[],"IN_PROGRESS"]`, missing())
	technician.Create("verifyEquipment", With(Finding(item, "FOUND"), "serialNumber", "1"))
	require.Equal(t, `[["EQUIPMENT_CONDITION"],"IN_PROGRESS"]`, missing())
	technician.Create("uploadPhoto", Photo(item, "EQUIPMENT_CONDITION", 2))
	require.Equal(t, `[[],"DONE"]`, missing())

	technician.Create("verifyEquipment", Finding(item, "NOT_FOUND"))
	require.Equal(t, `[["NOT_FOUND_AREA"],"IN_PROGRESS"]`, missing())
	technician.Create("uploadPhoto", Photo(item, "NOT_FOUND_AREA", 3))
	s.As("subvendor").Create("sendBackTask", rework(task, true))
	technician.Create("verifyEquipment", Finding(item, "NOT_FOUND"))
	require.Equal(t, `[["NOT_FOUND_AREA"],"IN_PROGRESS"]`, missing())
	technician.Create("uploadPhoto", Photo(item, "NOT_FOUND_AREA", 3))
	require.Equal(t, []string{"REUSED_PHOTO"}, flagsOf(s.As("subvendor"), item), "the very file that was to be taken again")
}

func TestEachLevelApprovesInTurnFromTheBottom(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := s.SendToCrew(circle.NewTask(2))
	s.As("subvendor").Mutate("approveTask", task.Input()).Fails(fault.Conflict)
	s.Finish(task)
	s.As("subvendor").Mutate("approveTask", With(task.Input(), "sequence", 1)).FailsAt(fault.Conflict, "sequence")
	parties := []string{"crew", "subvendor", "vendor", "circle"}
	approve := func(reviewers ...string) {
		for _, reviewer := range reviewers {
			for _, party := range parties {
				require.Equal(t, party == reviewer, s.As(party).Node(task.ID, "awaitsYourReview").Get("awaitsYourReview").Bool(), party)
				if party != reviewer {
					s.As(party).Mutate("approveTask", task.Input()).Fails(fault.Forbidden)
					s.As(party).Mutate("sendBackTask", rework(task, false)).Fails(fault.Forbidden)
				}
			}
			s.As(reviewer).Create("approveTask", With(task.Input(), "note", "From "+reviewer))
		}
	}
	approve("subvendor", "vendor")
	s.As("technician").Mutate("verifyEquipment", Finding(task.Items[0], "NOT_FOUND")).Fails(fault.Conflict)
	earned := s.As("crew").Node(task.ID, "handovers { nodes { approvedAt } }").Raw

	circle.Create("sendBackTask", rework(task, false))
	require.JSONEq(t, `{"result": "PENDING", "reworkReason": "Blurred.", "fix": null, "task": {"status": "IN_PROGRESS", "progress": {"found": 1}}}`,
		s.As("technician").Node(task.Items[0], "result reworkReason fix { latitude } task { status progress { found } }").Raw)
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	approve("subvendor", "vendor", "circle")
	require.Equal(t, `["APPROVED",null]`, standing(circle, task))
	require.Equal(t, earned, s.As("crew").Node(task.ID, "handovers { nodes { approvedAt } }").Raw)
	notes := func(party string) string {
		return s.As(party).Node(task.ID, "reviews { nodes { note } }").Get("reviews.nodes.#.note").Raw
	}
	require.Equal(t, `["From subvendor","From subvendor"]`, notes("crew"))
	require.Equal(t, `["From subvendor","From vendor",null,"From subvendor","From vendor","From circle"]`, notes("circle"))
}

func TestOwnerApprovesInHouseWork(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle").Consenting()
	task := circle.NewTask(1)
	circle.Create("keepTaskInHouse", task.Input())
	circle.Create("offerTask", With(task.Input(), "teamID", circle.Create("createTeam", V{"name": "Own"})))
	circle.Create("acceptTask", task.Input())
	circle.Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	require.Equal(t, `["DONE",0]`, standing(circle, task))
	circle.Create("approveTask", task.Input())
	require.Equal(t, `["APPROVED",null]`, standing(circle, task))
}

func TestRelationshipApprovesByItselfAfterItsDays(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task, link := s.Finish(s.SendToCrew(s.As("circle").NewTask(1))), s.As("subvendor").RelationshipWith(s.As("crew"))
	days := V{"id": link, "input": V{"autoApproveDays": 3}}
	s.As("crew").Call("updateRelationship", days).Fails(fault.Forbidden)
	s.As("subvendor").Call("updateRelationship", days).OK()
	wait := func(span string) string {
		s.Exec("UPDATE handovers SET delivered_at = delivered_at - $1::interval WHERE task_id = $2", span, task.ID)
		s.Sweep()
		return standing(s.As("circle"), task)
	}
	require.Equal(t, `["DONE",3]`, wait("71 hours"))
	require.Equal(t, `["DONE",2]`, wait("2 hours"))
	require.Equal(t, `["DONE",2]`, wait("400 days"))
	require.Equal(t, `["AUTO_APPROVED"]`, s.As("crew").Node(task.ID, "reviews { nodes { decision } }").Get("reviews.nodes.#.decision").Raw)
}

func TestReviewGoesOnAboveALinkThatHasEnded(t *testing.T) {
	t.Parallel()
	s := Start(t)
	vendor := s.As("vendor")
	good, bad := s.Finish(s.SendToCrew(s.As("circle").NewTask(1))), s.Finish(s.SendToCrew(s.As("circle").NewTask(1)))
	vendor.Create("endRelationship", linkBetween(s, "vendor", "subvendor"))
	vendor.Create("approveTask", good.Input())
	require.Len(t, s.As("crew").List(`handovers(where: {title: "Test task", approvedAtGT: "2000-01-01T00:00:00Z"})`, "id"), 1, "the crew's work is accepted too")
	require.Equal(t, `["ALLOCATED",1]`, vendor.Mutate("sendBackTask", rework(bad, false), "progress { status level }").OK().Get("progress.[status,level]").Raw)
	vendor.Hire(s.As("rigger"), s.As("circle").RelationshipWith(vendor))
	vendor.HandOver(bad, s.As("rigger")).OK()
}
