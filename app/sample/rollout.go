package sample

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/tenancy"
)

type town struct {
	code, name          string
	latitude, longitude float64
}

// theRollout gives each circle many sites, and a vendor with tasks at every stage.
func theRollout(operator, corporate, circle, gujarat, mumbai actor) {
	backup := operator.signIn("backup")
	toBackup := must(circle.services.DB.Relationship.Query().Where(relationship.VendorID(backup.tenant.ID)).Only(circle.ctx))
	circle.rollOut(backup, toBackup, 17, circle.scatter("MP", 36, town{"BPL", "Bhopal", 23.26, 77.41}, town{"IDR", "Indore", 22.72, 75.86},
		town{"JBP", "Jabalpur", 23.18, 79.95}, town{"GWL", "Gwalior", 26.22, 78.18}, town{"RPR", "Raipur", 21.25, 81.63}))

	west := operator.found(tenant.KindVENDOR, "Sample West Towers", "west")
	must(corporate.services.Tenancy.UpdateTenant(corporate.ctx, gujarat.tenant.ID, tenancy.UpdateTenantInput{IndependentVendors: new(true)}))
	toWest := gujarat.hire(west, relationship.KindPRIMARY_VENDOR, nil, rupees(38_600))
	must(corporate.services.Tenancy.UpdateTenant(corporate.ctx, gujarat.tenant.ID, tenancy.UpdateTenantInput{IndependentVendors: new(false)}))
	gujarat.rollOut(west, toWest, 11, gujarat.scatter("GJ", 30, town{"AMD", "Ahmedabad", 23.02, 72.57}, town{"SRT", "Surat", 21.17, 72.93}, town{"RJT", "Rajkot", 22.30, 70.80}))
	mumbai.rollOut(west, mumbai.hire(west, relationship.KindPREFERRED, nil, rupees(56_400)), 7, mumbai.scatter("MU", 50, town{"TNA", "Thane", 19.22, 73.08}))
	addLooseEnds(operator, mumbai)
}

// scatter imports some sites around each town, and returns them with the towns in turn.
func (a actor) scatter(prefix string, each int, towns ...town) []*ent.Site {
	random, sheet := rand.New(rand.NewPCG(uint64(each), 1)), "code,name,latitude,longitude,region\n" //nolint:gosec // The same places are wanted every time.
	for i := range each {
		for _, t := range towns {
			spread := 0.03 + 0.05*float64(len(towns))*random.Float64()
			sheet += fmt.Sprintf("%s-%s-%d,%s tower %d,%.5f,%.5f,%[4]s\n", prefix, t.code, 101+i, t.name, 101+i, t.latitude+random.NormFloat64()*spread, t.longitude+random.NormFloat64()*spread)
		}
	}
	must(a.fieldwork().ImportNow(a.ctx, fieldwork.Sites, fieldwork.ImportFileInput{File: graphql.Upload{File: strings.NewReader(sheet)}}))
	return must(a.services.DB.Site.Query().Where(site.NameContains(" tower ")).Order(site.ByID()).All(a.ctx))
}

// stages are how far tasks get, in turn.
var stages = []task.Status{
	task.StatusAPPROVED, task.StatusIN_PROGRESS, task.StatusAPPROVED, task.StatusDONE, task.StatusCREATED, task.StatusAPPROVED, task.StatusASSIGNED,
	task.StatusAPPROVED, task.StatusALLOCATED, task.StatusASSIGNING, task.StatusCANCELLED,
}

func (a actor) rollOut(vendor actor, link *ent.Relationship, tasks int, sites []*ent.Site) {
	work, team := a.fieldwork(), vendor.consenting().formTeam(a.tenant.Name+" team", vendor)
	a.projectID = &must(work.CreateProject(a.ctx, fieldwork.CreateProjectInput{Name: "Yearly audit", Kind: new(project.KindOTHER)})).ID
	for i, at := range sites[:tasks] {
		stage, items := stages[i%len(stages)], 3+i%3
		t := a.plan("Audit "+at.Name, items, at)
		must(work.RescheduleTask(a.ctx, fieldwork.RescheduleTaskInput{TaskID: t.ID, DueAt: new(time.Now().AddDate(0, 0, (i*5+tasks)%24-4))}))
		if stage == task.StatusCANCELLED {
			must(work.CancelTask(a.ctx, fieldwork.TaskInput{TaskID: t.ID}))
		}
		// Each visit is on a day of its own, so that none looks like impossible travel.
		daysAgo := 1 + i + 17*(tasks%3)/2
		steps := []struct {
			unless task.Status
			take   func()
		}{
			{task.StatusCREATED, func() { a.handOver(t, link) }},
			{task.StatusALLOCATED, func() { vendor.offer(t, team) }},
			{task.StatusASSIGNING, func() { must(work.AcceptTask(vendor.ctx, fieldwork.TaskInput{TaskID: t.ID})) }},
			{task.StatusASSIGNED, func() { vendor.push(vendor.capture(t, 2, time.Now().AddDate(0, 0, -daysAgo))...) }},
			{task.StatusIN_PROGRESS, func() { vendor.push(vendor.capture(t, items, time.Now().AddDate(0, 0, -daysAgo))[2:]...) }},
			{task.StatusDONE, func() { a.approveAfterRework(t, vendor, i%5 == 2) }},
		}
		for _, step := range steps {
			if stage == step.unless || stage == task.StatusCANCELLED {
				break
			}
			step.take()
		}
	}
}

func (a actor) approveAfterRework(t *ent.Task, vendor actor, sendsBack bool) {
	if sendsBack {
		must(a.fieldwork().SendBackTask(a.ctx, fieldwork.SendBackTaskInput{TaskID: t.ID, Items: []*fieldwork.ReworkItemInput{
			{VerificationID: must(t.QueryVerifications().Order(verification.ByID()).FirstID(a.ctx)), Reason: "The serial number is hard to read."},
		}}))
		vendor.push(vendor.capture(t, 1, time.Now())...)
	}
	a.approve(t)
}
