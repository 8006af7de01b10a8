package sample

import (
	"cmp"
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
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

func load(ctx context.Context, services *resolvers.Resolver, password string, size Size) (err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			stopped, ok := recovered.(failure)
			if !ok {
				panic(recovered)
			}
			err = fmt.Errorf("load the sample: %w", stopped.error)
		}
	}()
	inbox := map[string]string{}
	ctx = notify.Divert(ctx, func(m notify.Mail) { inbox[m.To] = cmp.Or(tenancy.TokenIn(m.Body), inbox[m.To]) })
	nobody := actor{services: services, ctx: ctx, password: password, inbox: inbox, size: size}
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
	// inbox has the last token that was mailed to each address.
	inbox  map[string]string
	size   Size
	tenant *ent.Tenant
	// Their new sites and tasks go into these.
	regionID, projectID *string
}

func (a actor) person(mailbox string) *tenancy.PersonInput {
	return &tenancy.PersonInput{Email: Email(mailbox), Name: "Sample " + mailbox, Password: a.password}
}

func (a actor) stranger() context.Context { return viewer.With(a.ctx, nil) }

func (a actor) memberID() string { return viewer.From(a.ctx).MemberID }

func (a actor) signIn(mailbox string) actor {
	tokens := must(a.services.Tenancy.Login(a.stranger(), tenancy.LoginInput{Email: Email(mailbox), Password: a.password}))
	v := must(a.services.Tenancy.Authenticate(a.ctx, tokens.AccessToken, ""))
	a.ctx = viewer.With(a.ctx, v)
	a.tenant = must(a.services.DB.Tenant.Get(a.ctx, v.HostID()))
	return a
}

func (a actor) accept(mailbox string) actor {
	p := a.person(mailbox)
	must(a.services.Tenancy.AcceptInvitation(a.stranger(), tenancy.AcceptInvitationInput{Token: a.inbox[p.Email], Name: &p.Name, Password: &p.Password}))
	return a.signIn(mailbox)
}

func (a actor) found(kind tenant.Kind, name, mailbox string, circles ...*tenancy.CircleInput) actor {
	must(a.services.Tenancy.CreateTenant(a.ctx, tenancy.CreateTenantInput{
		Tenant: &tenancy.NewTenantInput{Kind: kind, Name: name, Circles: circles}, AdminEmail: Email(mailbox),
	}))
	return a.accept(mailbox)
}

func autonomous(code, name, mailbox string) *tenancy.CircleInput {
	return &tenancy.CircleInput{Code: code, Name: &name, AdminEmail: new(Email(mailbox)), IndependentVendors: true}
}

func (a actor) invite(mailbox, role string, scope *viewer.Scope) {
	a.inviteFrom(tenancy.FieldOperations, mailbox, role, scope)
}

func (a actor) inviteFrom(set tenancy.StarterSet, mailbox, role string, scope *viewer.Scope) {
	must(a.services.Tenancy.ApplyStarterSet(a.ctx, tenancy.ApplyStarterSetInput{Set: set}))
	id := must(a.services.DB.Designation.Query().Where(designation.Name(role)).OnlyID(a.ctx))
	must(a.services.Tenancy.InviteMember(a.ctx, tenancy.InviteMemberInput{
		Email: Email(mailbox), Appointments: []*tenancy.AppointmentInput{{DesignationID: id, Scope: scope}},
	}))
}

func (a actor) employ(mailbox, role string, scope *viewer.Scope) actor {
	a.invite(mailbox, role, scope)
	return a.accept(mailbox)
}

func (a actor) formTeam(name string, member actor) *ent.Team {
	input := fieldwork.CreateTeamInput{Name: name, MemberIDs: []string{member.memberID()}}
	return must(a.services.Fieldwork.CreateTeam(a.ctx, input))
}

func rupees(amount int64) *tenancy.TermsInput {
	return &tenancy.TermsInput{Rate: &money.Input{Amount: decimal.NewFromInt(amount), Currency: "INR"}}
}

func percent(share int64) *tenancy.TermsInput {
	return &tenancy.TermsInput{SharePercent: new(decimal.NewFromInt(share))}
}

func (a actor) hire(vendor actor, kind relationship.Kind, parent *ent.Relationship, terms *tenancy.TermsInput) *ent.Relationship {
	input := tenancy.InviteVendorInput{VendorSlug: &vendor.tenant.Slug, Kind: kind, Terms: terms}
	if parent != nil {
		input.ParentID = &parent.ID
	}
	offer := must(a.services.Tenancy.InviteVendor(a.ctx, input))
	proposal := must(a.services.Tenancy.CurrentTerms(vendor.ctx, offer, relationshipterms.StatusPROPOSED))
	must(a.services.Tenancy.AcceptTerms(vendor.ctx, tenancy.AnswerTermsInput{TermsID: proposal.ID}))
	return offer
}
