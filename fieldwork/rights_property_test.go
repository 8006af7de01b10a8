package fieldwork_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/seeded"
)

// model is a task as the manual describes it.
type model struct {
	// path is the owner and each vendor that has the task, down to its holder.
	path    []string
	status  string
	results map[string]string
}

func (m *model) holder() string { return m.path[len(m.path)-1] }

func (m *model) is(statuses ...string) bool { return slices.Contains(statuses, m.status) }

func TestAnyStepsByAnyPartiesLeaveTheTaskWithThoseEntitled(t *testing.T) {
	t.Parallel()
	s := Start(t)
	parties := []string{"circle", "vendor", "subvendor", "crew", "backup"}
	links := [][2]string{{"circle", "vendor"}, {"vendor", "subvendor"}, {"subvendor", "crew"}, {"circle", "backup"}}
	teams := map[string]string{}
	for _, party := range parties {
		teams[party] = s.As(party).Consenting().Create("createTeam", V{"name": "Any"})
	}
	seeded.Check(t, 12, func(r *rapid.T) {
		task := s.As("circle").NewTask(2)
		m := &model{path: []string{"circle"}, status: "CREATED", results: map[string]string{}}
		for range 25 {
			// Mostly the holder, or a task would seldom get far.
			caller := rapid.SampledFrom(append(slices.Repeat([]string{m.holder()}, 8), parties...)).Draw(r, "caller")
			holds, allowed, apply := caller == m.holder(), false, func() {}
			var response *Response
			switch step := rapid.SampledFrom([]string{"hand", "hand", "hand", "offer", "accept", "verify", "verify", "recall"}).Draw(r, "step"); step {
			case "hand":
				link := links[slices.IndexFunc(links, func(l [2]string) bool { return l[0] == caller || l[1] == "backup" })]
				if rapid.IntRange(0, 3).Draw(r, "any link") == 3 {
					link = rapid.SampledFrom(links).Draw(r, "link")
				}
				response = s.As(caller).Mutate("handOverTask", V{"taskID": task.ID, "relationshipID": s.As(link[0]).RelationshipWith(s.As(link[1]))})
				allowed = holds && link[0] == caller && m.is("CREATED", "ALLOCATED")
				apply = func() { m.path, m.status = append(m.path, link[1]), "ALLOCATED" }
			case "offer":
				response = s.As(caller).Mutate("offerTask", V{"taskID": task.ID, "teamID": teams[caller]})
				allowed, apply = holds && m.is("ALLOCATED", "ASSIGNING"), func() { m.status = "ASSIGNING" }
			case "accept":
				response = s.As(caller).Mutate("acceptTask", task.Input())
				allowed, apply = holds && m.is("ASSIGNING"), func() { m.status = "ASSIGNED" }
			case "verify":
				item, result := rapid.SampledFrom(task.Items).Draw(r, "item"), rapid.SampledFrom([]string{"FOUND", "NOT_FOUND"}).Draw(r, "result")
				response = s.As(caller).Mutate("verifyEquipment", Finding(item, result))
				allowed = holds && m.is("ASSIGNED", "IN_PROGRESS", "DONE")
				apply = func() {
					m.results[item] = result
					m.status = []string{"", "IN_PROGRESS", "DONE"}[len(m.results)]
				}
			case "recall":
				response = s.As(caller).Mutate("recallTask", task.Input())
				at := slices.Index(m.path, caller)
				allowed = at >= 0 && !m.is("CREATED", "DONE") && (!holds || !m.is("ALLOCATED"))
				apply = func() { m.path, m.status = m.path[:at+1], []string{"CREATED", "ALLOCATED"}[min(at, 1)] }
			}
			require.Equal(r, allowed, response.Code() == "", response.Body)
			if allowed {
				apply()
				m.check(r, s, task, append(parties, "corporate", "gujarat"))
			}
		}
	})
}

func (m *model) check(r *rapid.T, s *Server, task Task, callers []string) {
	found := 0
	for _, result := range m.results {
		if result == "FOUND" {
			found++
		}
	}
	for _, caller := range callers {
		seen := s.As(caller).Query(`query($ids: [ID!]!) { nodes(ids: $ids) { id ... on Task { progress { status level found pending } } } }`,
			V{"ids": []string{task.ID, task.SiteID, task.Items[0]}}).Get("nodes")
		if !slices.Contains(m.path, caller) && caller != "corporate" {
			require.JSONEq(r, "[null, null, null]", seen.Raw, caller)
			continue
		}
		require.Len(r, seen.Get("#.id").Array(), 3, caller)
		require.Equal(r, V{"status": m.status, "level": float64(len(m.path) - 1), "found": float64(found), "pending": float64(2 - len(m.results))},
			seen.Get("0.progress").Value(), caller)
	}
}
