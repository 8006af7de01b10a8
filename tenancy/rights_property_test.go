package tenancy_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/seeded"
)

// The reference is the manual's formula, written for one question at a time.

type reach struct{ regions, sites, projects, categories []string }

type post struct {
	designation     []string
	added, removed  []string
	reach           reach
	begun, finished bool
}

type person struct {
	posts                []post
	extras, restrictions []string
	extrasReach          reach
	// lent is what the other person has delegated to this one.
	lent []string
}

type job struct{ id, site, region, project string }

func (r reach) allows(name string, at *job) bool {
	category, _, _ := strings.Cut(name, ".")
	geographic := len(r.regions)+len(r.sites) > 0
	switch {
	case len(r.categories) > 0 && !slices.Contains(r.categories, category):
		return false
	case name == "audit.read":
		return !geographic && len(r.projects) == 0
	case at == nil || name == "teams.read":
		return true
	}
	return (!geographic || slices.Contains(r.regions, at.region) || slices.Contains(r.sites, at.site)) &&
		(len(r.projects) == 0 || slices.Contains(r.projects, at.project))
}

func (p person) may(name string, at *job, lender *person) bool {
	if slices.Contains(p.restrictions, name) {
		return false
	}
	for _, post := range p.posts {
		named := (slices.Contains(post.designation, name) || slices.Contains(post.added, name)) && !slices.Contains(post.removed, name)
		if named && post.begun && !post.finished && post.reach.allows(name, at) {
			return true
		}
	}
	return slices.Contains(p.extras, name) && p.extrasReach.allows(name, at) ||
		lender != nil && slices.Contains(p.lent, name) && lender.may(name, at, nil)
}

var askedAbout = []string{"audit.read", "tasks.manage", "tasks.read", "teams.read"}

func someOf(r *rapid.T, all []string, oneIn int) []string {
	return slices.DeleteFunc(slices.Clone(all), func(string) bool { return rapid.Uint8().Draw(r, "pick")%uint8(oneIn) != uint8(oneIn-1) })
}

func (r reach) input() any {
	if len(r.regions)+len(r.sites)+len(r.projects)+len(r.categories) == 0 {
		return nil
	}
	return V{"regionIDs": r.regions, "siteIDs": r.sites, "projectIDs": r.projects, "categories": r.categories}
}

func TestRightsFollowTheFormula(t *testing.T) {
	t.Parallel()
	s := Start(t)
	admin := s.NewVendor("admin")
	var (
		everywhere = reach{categories: []string{"audit", "tasks", "teams"}}
		jobs       []job
		roles      []string
	)
	for _, name := range []string{"A", "B"} {
		everywhere.regions = append(everywhere.regions, admin.Create("createRegion", V{"name": name}))
		everywhere.projects = append(everywhere.projects, admin.Create("createProject", V{"name": name}))
		roles = append(roles, admin.NewDesignation(name))
	}
	for i, region := range []any{everywhere.regions[0], everywhere.regions[1], nil} {
		site := admin.Create("createSite", V{"code": fmt.Sprint(i), "name": "Site", "latitude": 1, "longitude": 1, "regionID": region})
		everywhere.sites = append(everywhere.sites, site)
		for _, project := range []any{everywhere.projects[0], everywhere.projects[1], nil} {
			id := admin.Create("createTask", V{"title": "Job", "projectID": project, "siteIDs": []string{site}, "checklist": []V{{"equipment": "PSU"}}})
			jobs = append(jobs, job{id, site, fmt.Sprint(region), fmt.Sprint(project)})
		}
	}
	everything := role(admin.Designation("Super Admin"))
	lender, subject := admin.Employ("lender"), admin.Employ("subject")
	granted := map[bool]int{}

	seeded.Check(t, 40, func(r *rapid.T) {
		anyReach := func() reach {
			return reach{someOf(r, everywhere.regions, 4), someOf(r, everywhere.sites, 5), someOf(r, everywhere.projects, 4), someOf(r, everywhere.categories, 6)}
		}
		defined := [][]string{someOf(r, askedAbout, 2), someOf(r, askedAbout, 2)}
		for i, id := range roles {
			admin.Call("updateDesignation", V{"id": id, "input": V{"permissions": defined[i]}}).OK()
		}
		shape := func(c *Client) person {
			p := person{extras: someOf(r, askedAbout, 4), restrictions: someOf(r, askedAbout, 8), extrasReach: anyReach()}
			var appointments []V
			for range rapid.IntRange(1, 3).Draw(r, "posts") {
				which, when := rapid.IntRange(0, 1).Draw(r, "designation"), rapid.Uint8().Draw(r, "when")%6
				held := post{defined[which], someOf(r, askedAbout, 4), someOf(r, askedAbout, 6), anyReach(), when != 4, when == 5}
				start := map[uint8]time.Duration{4: time.Hour, 5: -3 * time.Hour}[when]
				p.posts, appointments = append(p.posts, held), append(appointments, V{
					"designationID": roles[which], "added": held.added, "removed": held.removed, "scope": held.reach.input(),
					"startsAt": In(start - time.Minute), "endsAt": In(start + time.Hour),
				})
			}
			appoint(admin, c, appointments...).OK()
			admin.Create("setMemberPermissions",
				V{"memberID": c.Viewer().MemberID, "extras": p.extras, "restrictions": p.restrictions, "extrasScope": p.extrasReach.input()})
			return p
		}
		appoint(admin, lender, everything).OK()
		admin.Create("setMemberPermissions", memberOf(lender))
		lent := append(someOf(r, askedAbout[:3], 3), "teams.read")
		loan := lender.Create("createDelegation", V{"delegateID": subject.Viewer().MemberID, "permissions": lent, "endsAt": In(time.Hour)})
		defer func() { admin.Call("revokeDelegation", V{"id": loan}).OK() }()
		from, p := shape(lender), shape(subject)
		p.lent = lent

		require.Equal(r, slices.DeleteFunc(slices.Clone(askedAbout), func(name string) bool { return !p.may(name, nil, &from) }), holds(subject))
		for _, j := range jobs {
			reads, manages := p.may("tasks.read", &j, &from), p.may("tasks.manage", &j, &from)
			granted[reads]++
			require.Equal(r, reads, subject.Sees(j.id))
			// A task that is CREATED cannot be recalled, which only someone entitled to is told.
			require.Equal(r, reads && manages, subject.Mutate("recallTask", V{"taskID": j.id}).Code() == fault.Conflict)
			if j.project != "<nil>" {
				question := V{"permission": "tasks.manage", "memberID": subject.Viewer().MemberID, "siteID": j.site, "projectID": j.project}
				require.Equal(r, manages, admin.Ask("explainPermission", V{"input": question}, "allowed").OK().Get("allowed").Bool())
			}
		}
	})
	require.Greater(t, min(granted[true], granted[false]), 50, "the seeds must reach both answers")
}
