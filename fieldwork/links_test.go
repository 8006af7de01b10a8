package fieldwork_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func linkBetween(s *Server, client, vendor string) V {
	return V{"relationshipID": s.As(client).RelationshipWith(s.As(vendor)), "reason": "A reason."}
}

func TestEndingALinkEndsAccessBelowAndKeepsEachPartysHistory(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(2))
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	done := V{"taskID": s.As("crew").First("tasks(where: {status: DONE})")}
	streams := []*Stream{s.As("technician").Subscribe(watch, task.Input()), s.As("crew").Subscribe(watch, done)}
	above := s.As("circle").Subscribe(watch, task.Input())
	for _, stream := range append(streams, above) {
		stream.Next().OK()
	}
	s.As("crew").Create("inviteVendor", Offer(s.As("rigger"), s.As("subvendor").RelationshipWith(s.As("crew"))))
	s.As("circle").Mutate("endRelationship", linkBetween(s, "vendor", "subvendor")).Fails(fault.Forbidden)

	s.As("vendor").Create("endRelationship", linkBetween(s, "vendor", "subvendor"))
	for _, stream := range streams {
		stream.Next().Fails(fault.NotFound)
	}
	require.Equal(t, `["RECALL","ALLOCATED",1,1]`, above.Next().OK().Get("taskProgress.[step,status,level,found]").Raw)
	require.Equal(t, []string{"ENDED", "ENDED"}, s.As("subvendor").List("relationships", "status"))
	require.Equal(t, []string{"ENDED", "DECLINED"}, s.As("crew").List("relationships", "status"))
	require.Equal(t, []string{"A relationship above it ended."}, s.As("crew").List("relationships(first: 1)", "statusReason"))
	require.Equal(t, []string{""}, s.As("circle").List("relationships(where: {level: 2})", "statusReason"))
	for _, below := range []string{"subvendor", "crew"} {
		for _, list := range []string{"tasks", "sites", "verifications", "regions", "projects"} {
			require.Empty(t, s.As(below).List(list, "id"), "%s of %s", list, below)
		}
	}
	history := s.As("crew").Query(`{ handovers(where: {titleContains: "Kolar"}) { nodes {
		title recalledAt task { id } client { name } terms { sharePercent } lastSeen { status found notFound } } } }`).Get("handovers.nodes.0")
	require.JSONEq(t, `{"title": "Dismantle 2G at Kolar Road", "recalledAt": null, "task": null, "client": {"name": "Sample Tower Services"},
		"terms": {"sharePercent": "15"}, "lastSeen": {"status": "DONE", "found": 6, "notFound": 1}}`, history.Raw)
	require.Contains(t, s.LastMail("subvendor").Subject, "has ended")

	s.As("vendor").Hire(s.As("subvendor"), s.As("circle").RelationshipWith(s.As("vendor")))
	require.Empty(t, s.As("subvendor").List("tasks", "id"), "a new relationship does not bring the old work back")
}

func TestHandoverThatRacesTheEndOfItsLinkLeavesNoAccess(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, link := s.As("circle"), linkBetween(s, "circle", "vendor")
	var tasks []Task
	for range 8 {
		tasks = append(tasks, circle.NewTask(1))
	}
	codes := AtOnce(9, func(i int) *Response {
		if i == 8 {
			return circle.Mutate("endRelationship", link)
		}
		return circle.Mutate("handOverTask", V{"taskID": tasks[i].ID, "relationshipID": link["relationshipID"]})
	})
	require.Subset(t, []fault.Code{"", fault.Conflict}, codes)
	require.Empty(t, s.As("vendor").List("tasks", "id"))
}

func TestSuspensionStopsWorkBelowUntilItIsLifted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, link := s.As("circle"), linkBetween(s, "circle", "vendor")
	task, waiting := s.SendToCrew(circle.NewTask(1)), circle.NewTask(1)
	s.As("vendor").Mutate("suspendRelationship", link).Fails(fault.Forbidden)
	circle.Create("suspendRelationship", link)
	delete(link, "reason")
	s.WritesNothing(func() {
		require.True(t, s.As("technician").Sees(task.ID))
		s.As("technician").Mutate("verifyEquipment", Finding(task.Items[0], "FOUND")).Fails(fault.Conflict)
		circle.HandOver(waiting, s.As("vendor")).Fails(fault.Conflict)
		s.As("crew").Mutate("inviteVendor", Offer(s.As("rigger"), s.As("subvendor").RelationshipWith(s.As("crew")))).Fails(fault.Conflict)
		s.As("vendor").Mutate("resumeRelationship", link).Fails(fault.Forbidden)
	})
	circle.Create("resumeRelationship", link)
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
}

func TestRightsPassDownAChainAndOnlyNarrow(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task, next := s.SendToCrew(circle.NewTask(3)), circle.NewTask(1)
	circle.HandOver(next, s.As("vendor")).OK()
	give := func(client, vendor string, rights ...string) *Response {
		return s.As(client).Call("updateRelationship", V{"id": s.As(client).RelationshipWith(s.As(vendor)), "input": V{"rights": rights}})
	}
	give("circle", "vendor", "SUBCONTRACT", "PERFORM").OK()
	require.JSONEq(t, `["PERFORM", "SUBCONTRACT"]`, s.As("crew").List("relationships", "rights")[0])
	technician.Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	technician.Mutate("verifyEquipment", Finding(task.Items[0], "NOT_FOUND")).Fails(fault.Forbidden)
	give("subvendor", "crew", "PERFORM", "CORRECT").FailsAt(fault.Forbidden, "rights.1")
	offer := Offer(s.As("rigger"), circle.RelationshipWith(s.As("vendor")))
	s.As("vendor").Mutate("inviteVendor", With(offer, "rights", []string{"CORRECT"})).FailsAt(fault.Forbidden, "rights.0")

	give("circle", "vendor", "CORRECT").OK()
	s.WritesNothing(func() {
		technician.Mutate("verifyEquipment", Finding(task.Items[1], "FOUND")).Fails(fault.Forbidden)
		s.As("vendor").HandOver(next, s.As("subvendor")).Fails(fault.Forbidden)
		s.As("vendor").Mutate("inviteVendor", offer).Fails(fault.Forbidden)
	})
	require.Equal(t, []string{"[]"}, s.As("crew").List("relationships", "rights"), "widening above gives nothing back below")
}

func TestFiftyLevelChain(t *testing.T) {
	t.Parallel()
	s := Start(t)
	top := s.As("circle")
	task, chain, links := top.NewTask(2), []*Client{top}, []string{""}
	for level := 1; level <= 50; level++ {
		client, vendor := chain[level-1], s.NewVendor(fmt.Sprint("level", level))
		chain, links = append(chain, vendor), append(links, client.Hire(vendor, links[level-1]))
		client.HandOver(task, vendor).OK()
	}
	bottom := chain[50].Consenting()
	require.Equal(t, "[50,51]", top.Node(links[50], "level path { id }").Get("[level,path.#]").Raw)
	require.EqualValues(t, 2, bottom.Node(links[50], "path { id }").Get("path.#").Int())
	bottom.Mutate("inviteVendor", Offer(chain[1], links[50])).Fails(fault.Conflict)

	stream := top.Subscribe(watch, task.Input())
	stream.Next().OK()
	bottom.Create("offerTask", With(task.Input(), "teamID", bottom.Create("createTeam", V{"name": "Deep"})))
	bottom.Create("acceptTask", task.Input())
	bottom.Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	chain[24].Create("endRelationship", V{"relationshipID": links[25], "reason": "Too long."})
	for _, want := range []string{`["OFFER",50]`, `["ACCEPT",50]`, `["VERIFY",50]`, `["RECALL",24]`} {
		require.Equal(t, want, stream.Next().OK().Get("taskProgress.[step,level]").Raw)
	}
	for level, party := range chain {
		require.Equal(t, level < 25, party.Sees(task.ID), level)
	}
}
