package sample

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/picture/drawn"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

func (a actor) fieldwork() *fieldwork.Service { return a.services.Fieldwork }

func (a actor) inNewRegion(name string) actor {
	a.regionID = &must(a.fieldwork().CreateRegion(a.ctx, ent.CreateRegionInput{Name: name})).ID
	return a
}

func (a actor) model(name string) *ent.EquipmentModel {
	return must(a.fieldwork().SearchEquipment(a.ctx, name, nil))[0]
}

// inNewDismantling makes a project, and takes a design of the models through to its approval.
func (a actor) inNewDismantling(name string, models ...string) actor {
	a.projectID = &must(a.fieldwork().CreateProject(a.ctx, fieldwork.CreateProjectInput{Name: name, Kind: new(project.KindDISMANTLE)})).ID
	design := fieldwork.UpdateDesignInput{ProjectID: *a.projectID}
	for _, name := range models {
		model := a.model(name)
		if design.Models = append(design.Models, &fieldwork.DesignModelInput{ModelID: model.ID}); !slices.Contains(design.CategoryIDs, model.CategoryID) {
			design.CategoryIDs = append(design.CategoryIDs, model.CategoryID)
		}
	}
	must(a.fieldwork().UpdateDesign(a.ctx, design))
	must(a.fieldwork().ValidateDesign(a.ctx, fieldwork.ProjectInput{ProjectID: *a.projectID}))
	must(a.fieldwork().ApproveDesign(a.ctx, fieldwork.ProjectInput{ProjectID: *a.projectID}))
	return a
}

func (a actor) addSite(code, name string, latitude, longitude float64) *ent.Site {
	return must(a.fieldwork().CreateSite(a.ctx, fieldwork.CreateSiteInput{Code: code, Name: name, Latitude: latitude, Longitude: longitude, RegionID: a.regionID}))
}

func serialAt(site *ent.Site, number int) string {
	return fmt.Sprintf("%s-S%02d", strings.ReplaceAll(site.Code, "-", ""), number)
}

// stock is how many of a model a site has.
type stock struct {
	model    string
	quantity int
}

func (a actor) stockSite(site *ent.Site, all ...stock) {
	input, count := fieldwork.SetInventoryInput{ProjectID: *a.projectID}, 0
	for _, line := range all {
		item := &fieldwork.InventoryItemInput{SiteID: site.ID, ModelID: a.model(line.model).ID, Quantity: line.quantity}
		for range line.quantity {
			count++
			item.PlannedSerialNumbers = append(item.PlannedSerialNumbers, serialAt(site, count))
		}
		input.Items = append(input.Items, item)
	}
	must(a.fieldwork().SetInventory(a.ctx, input))
}

// dismantle makes a task that inherits the site's inventory.
func (a actor) dismantle(site *ent.Site, all ...stock) *ent.Task {
	a.stockSite(site, all...)
	return must(a.fieldwork().CreateTask(a.ctx, fieldwork.CreateTaskInput{
		IdempotencyKey: &site.Code, Title: "Dismantle 2G at " + site.Name, ProjectID: a.projectID, SiteIDs: []string{site.ID}, DueAt: new(time.Now().AddDate(0, 0, 14)),
	}))
}

var audited = []string{"Antenna", "Feeder", "Rectifier", "Earthing kit", "Air conditioner"}

// plan makes a task with a checklist of its own. Two sites make a microwave link.
func (a actor) plan(title string, itemsPerSite int, sites ...*ent.Site) *ent.Task {
	input := fieldwork.CreateTaskInput{Title: title, ProjectID: a.projectID, SiteIDs: []string{sites[0].ID}}
	if len(sites) == 2 {
		input.SiteIDs, input.Link = nil, &fieldwork.LinkInput{NearEndSiteID: sites[0].ID, FarEndSiteID: sites[1].ID}
	}
	for _, site := range sites {
		for i := range itemsPerSite {
			input.Checklist = append(input.Checklist,
				&fieldwork.ChecklistItemInput{SiteID: &site.ID, Equipment: &audited[i%len(audited)], PlannedSerialNumber: new(serialAt(site, i+1))})
		}
	}
	return must(a.fieldwork().CreateTask(a.ctx, input))
}

func (a actor) handOver(task *ent.Task, through *ent.Relationship) {
	must(a.fieldwork().HandOverTask(a.ctx, fieldwork.HandOverTaskInput{TaskID: task.ID, RelationshipID: through.ID}))
}

func (a actor) offer(task *ent.Task, team *ent.Team) {
	must(a.fieldwork().OfferTask(a.ctx, fieldwork.OfferTaskInput{TaskID: task.ID, TeamID: team.ID}))
}

func (a actor) approve(task *ent.Task) {
	must(a.fieldwork().ApproveTask(a.ctx, fieldwork.ApproveTaskInput{TaskID: task.ID}))
}

func (a actor) consenting() actor {
	must(a.services.Tenancy.SetLocationConsent(a.ctx, tenancy.SetLocationConsentInput{Agreed: true}))
	return a
}

// work accepts the task, and verifies its first items some days ago.
func (a actor) work(task *ent.Task, items, daysAgo int) {
	must(a.fieldwork().AcceptTask(a.ctx, fieldwork.TaskInput{TaskID: task.ID}))
	a.push(a.capture(task, items, time.Now().AddDate(0, 0, -daysAgo))...)
}

func (a actor) push(operations ...*fieldwork.OperationInput) {
	for _, outcome := range must(a.fieldwork().PushOperations(a.ctx, fieldwork.PushOperationsInput{DeviceTime: time.Now(), Operations: operations})) {
		if outcome.Code != nil {
			panic(failure{errors.New(*outcome.Message)})
		}
	}
}

// capture returns a result for each of the task's first items, and then the photos that those need. Every fourth is not found.
func (a actor) capture(task *ent.Task, items int, at time.Time) []*fieldwork.OperationInput {
	a.backdate(task, at)
	var results, photos []*fieldwork.OperationInput
	for i, item := range must(task.QueryVerifications().WithSite().Order(verification.ByID()).Limit(items).All(a.ctx)) {
		fix := &geo.Fix{Latitude: item.Edges.Site.Latitude + 0.0001, Longitude: item.Edges.Site.Longitude, AccuracyMeters: 4, CapturedAt: at}
		finding := &fieldwork.FindingInput{Result: verification.ResultFOUND, SerialNumber: item.PlannedSerialNumber, Condition: new(stored.Condition("GOOD"))}
		needed := item.PhotosIfFound
		if i%4 == 3 {
			finding, needed = &fieldwork.FindingInput{Result: verification.ResultNOT_FOUND, NotFoundReason: new(stored.NotFoundReason("USED_BY_BSS"))}, item.PhotosIfNotFound
		}
		results = append(results, &fieldwork.OperationInput{ID: rand.Text(), VerificationID: &item.ID, Finding: finding, Fix: fix})
		for _, kind := range needed {
			file := drawn.JPEG(uint64(crc32.ChecksumIEEE([]byte(*item.PlannedSerialNumber+string(kind)))), 640, 480)
			photos = append(photos, &fieldwork.OperationInput{
				ID: rand.Text(), VerificationID: &item.ID, Fix: fix, Photo: &fieldwork.PhotoInput{Kind: kind, File: graphql.Upload{File: bytes.NewReader(file)}},
			})
		}
	}
	return append(results, photos...)
}
