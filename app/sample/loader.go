package sample

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/resolvers"
	"github.com/teleops/teleops/tenancy"
)

// failure carries an error out of the story, which would otherwise be mostly error checks.
type failure struct{ error }

func must[T any](value T, err error) T {
	if err != nil {
		panic(failure{err})
	}
	return value
}

func load(ctx context.Context, services *resolvers.Resolver, password string) (err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			stopped, ok := recovered.(failure)
			if !ok {
				panic(recovered)
			}
			err = fmt.Errorf("load the sample: %w", stopped.error)
		}
	}()
	nobody := actor{services: services, ctx: ctx, password: password}
	if err := services.Tenancy.CreateOperator(ctx, *nobody.person("operator")); err != nil {
		return err
	}
	tell(nobody.signIn("operator"))
	return nil
}

// actor is one sample person, signed in. They can do only what the API would let them.
type actor struct {
	services *resolvers.Resolver
	ctx      context.Context //nolint:containedctx // It is who the actor is, and lives for one transaction.
	password string
	tenant   *ent.Tenant
}

func (a actor) person(mailbox string) *tenancy.PersonInput {
	return &tenancy.PersonInput{Email: Email(mailbox), Name: "Sample " + mailbox, Password: a.password}
}

func (a actor) signIn(mailbox string) actor {
	tokens := must(a.services.Tenancy.Login(a.ctx, tenancy.LoginInput{Email: Email(mailbox), Password: a.password}))
	v := must(a.services.Tenancy.Authenticate(a.ctx, tokens.AccessToken, ""))
	a.ctx = viewer.With(a.ctx, v)
	a.tenant = must(a.services.DB.Tenant.Get(a.ctx, v.TenantID))
	return a
}

func (a actor) found(kind tenant.Kind, name, mailbox string, corporate *actor) actor {
	input := tenancy.CreateTenantInput{Kind: kind, Name: name, Admin: a.person(mailbox)}
	if corporate != nil {
		input.CorporateID = &corporate.tenant.ID
	}
	must(a.services.Tenancy.CreateTenant(a.ctx, input))
	return a.signIn(mailbox)
}

func (a actor) employTechnician(mailbox string) actor {
	role := must(a.services.DB.Designation.Query().Where(designation.Name(tenancy.Technician)).OnlyID(a.ctx))
	must(a.services.Tenancy.AddMember(a.ctx, tenancy.AddMemberInput{Person: a.person(mailbox), DesignationID: role}))
	return a.signIn(mailbox)
}

func (a actor) formTeam(name string, member actor) *ent.Team {
	input := fieldwork.CreateTeamInput{Name: name, MemberIDs: []string{viewer.From(member.ctx).MemberID}}
	return must(a.services.Fieldwork.CreateTeam(a.ctx, input))
}

func rupees(amount int64) *tenancy.TermsInput {
	return &tenancy.TermsInput{Rate: &money.Input{Amount: decimal.NewFromInt(amount), Currency: "INR"}}
}

func percent(share int64) *tenancy.TermsInput {
	return &tenancy.TermsInput{SharePercent: new(decimal.NewFromInt(share))}
}

func (a actor) hire(vendor actor, kind relationship.Kind, parent *ent.Relationship, terms *tenancy.TermsInput) *ent.Relationship {
	input := tenancy.HireVendorInput{VendorSlug: vendor.tenant.Slug, Kind: kind, Terms: terms}
	if parent != nil {
		input.ParentID = &parent.ID
	}
	offer := must(a.services.Tenancy.HireVendor(a.ctx, input))
	proposal := must(a.services.Tenancy.CurrentTerms(vendor.ctx, offer, relationshipterms.StatusPROPOSED))
	must(a.services.Tenancy.AcceptTerms(vendor.ctx, tenancy.AnswerTermsInput{TermsID: proposal.ID}))
	return offer
}

func (a actor) addSite(code, name string, latitude, longitude float64) *ent.Site {
	return must(a.services.Fieldwork.CreateSite(a.ctx, ent.CreateSiteInput{Code: code, Name: name, Latitude: latitude, Longitude: longitude}))
}

var equipment = []string{"Cabinet RBS-2204", "Card DTRU", "Card EDRU 9P-03", "DXU-21", "PSU", "IDM", "FCU", "DCCU"}

func (a actor) plan(title string, itemsPerSite int, sites ...*ent.Site) *ent.Task {
	input := fieldwork.CreateTaskInput{Title: title}
	for _, site := range sites {
		input.SiteIDs = append(input.SiteIDs, site.ID)
		for i := range itemsPerSite {
			input.Checklist = append(input.Checklist, &fieldwork.ChecklistItemInput{
				SiteID:              &site.ID,
				Equipment:           equipment[i%len(equipment)],
				PlannedSerialNumber: new(fmt.Sprintf("%s-S%02d", strings.ReplaceAll(site.Code, "-", ""), i+1)),
			})
		}
	}
	return must(a.services.Fieldwork.CreateTask(a.ctx, input))
}

func (a actor) handOver(task *ent.Task, through *ent.Relationship) {
	must(a.services.Fieldwork.HandOverTask(a.ctx, fieldwork.HandOverTaskInput{TaskID: task.ID, RelationshipID: through.ID}))
}

func (a actor) offer(task *ent.Task, team *ent.Team) {
	must(a.services.Fieldwork.OfferTask(a.ctx, fieldwork.OfferTaskInput{TaskID: task.ID, TeamID: team.ID}))
}

// work accepts the task and verifies its first items. Every fourth is not found.
func (a actor) work(task *ent.Task, items int) {
	must(a.services.Fieldwork.AcceptTask(a.ctx, fieldwork.TaskInput{TaskID: task.ID}))
	for i, item := range must(task.QueryVerifications().WithSite().Order(verification.ByID()).Limit(items).All(a.ctx)) {
		site := item.Edges.Site
		input := fieldwork.VerifyEquipmentInput{
			IdempotencyKey: "sample " + item.ID, VerificationID: item.ID,
			Result: verification.ResultFOUND, SerialNumber: item.PlannedSerialNumber,
			Fix: &geo.Fix{Latitude: site.Latitude + 0.0001, Longitude: site.Longitude, AccuracyMeters: 4, CapturedAt: time.Now()},
		}
		if i%4 == 3 {
			input.Result, input.SerialNumber = verification.ResultNOT_FOUND, nil
		}
		must(a.services.Fieldwork.VerifyEquipment(a.ctx, input))
	}
}
