package sample

import (
	"crypto/rand"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/sector"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

// tell makes the sample. The isolation test needs a row of every entity in it.
func tell(operator actor) {
	managed := autonomous("GUJARAT", "Sample Mobile Gujarat", "gujarat")
	managed.Managed, managed.IndependentVendors = true, false
	corporate := operator.found(tenant.KindCORPORATE, "Sample Mobile", "corporate",
		autonomous("MPCG", "Sample Mobile MPCG", "circle"), managed, autonomous("MUMBAI", "Sample Mobile Mumbai", "mumbai"))
	circle, gujarat, mumbai := operator.accept("circle"), operator.accept("gujarat"), operator.accept("mumbai")
	gujarat.plan("Audit Ahmedabad", 4, gujarat.addSite("GJ-AMD-001", "Navrangpura", 23.0365, 72.5611))
	mumbai.addSite("MU-AND-001", "Andheri East", 19.1136, 72.8697)
	must(mumbai.services.Fieldwork.SetFixRules(mumbai.ctx, fieldwork.SetFixRulesInput{MaxAccuracyMeters: new(15.0)}))

	vendor := operator.found(tenant.KindVENDOR, "Sample Infra", "vendor")
	theChain(operator, circle, vendor)
	theBooks(operator, corporate, circle, gujarat, mumbai, vendor)
	theWorkIsBilled(operator, circle, vendor)
	theOutsider(operator)
	theISP(operator)
	theOperatorsDesk(operator, gujarat)
	if operator.size == WithHistory {
		theRollout(operator, corporate, circle, gujarat, mumbai)
	}
}

func theChain(operator, circle, vendor actor) {
	subvendor := operator.found(tenant.KindVENDOR, "Sample Tower Services", "subvendor")
	crew := operator.found(tenant.KindVENDOR, "Sample Field Crew", "crew").consenting()
	backup := operator.found(tenant.KindVENDOR, "Sample Backup Works", "backup")
	technician := crew.employ("technician", tenancy.Technician, nil).consenting()
	team := crew.formTeam("Bhopal team", technician)

	first := circle.hire(vendor, relationship.KindPRIMARY_VENDOR, nil, rupees(50_000))
	second := vendor.hire(subvendor, relationship.KindSUBCONTRACTOR, first, percent(25))
	third := subvendor.hire(crew, relationship.KindSUBCONTRACTOR, second, percent(15))
	toBackup := circle.hire(backup, relationship.KindBACKUP, nil, rupees(43_200))
	sendToCrew := func(task *ent.Task) *ent.Task {
		circle.handOver(task, first)
		vendor.handOver(task, second)
		subvendor.handOver(task, third)
		crew.offer(task, team)
		return task
	}

	bhopal := theDismantling(circle, crew, technician, []actor{subvendor, vendor, circle}, sendToCrew)
	link := sendToCrew(circle.plan("Audit the Indore link", 3,
		circle.addSite("MP-IDR-001", "Vijay Nagar", 22.7533, 75.8937), circle.addSite("MP-IDR-002", "Palasia", 22.7244, 75.8839)))
	must(technician.fieldwork().RefuseTask(technician.ctx, fieldwork.RefuseTaskInput{TaskID: link.ID, Reason: "Not before Arera Hills is done."}))
	crew.offer(link, team)
	circle.handOver(circle.plan("Audit Raipur", 5, circle.addSite("CG-RPR-001", "Pandri", 21.2548, 81.6479)), toBackup)
	circle.plan("Audit Jabalpur", 5, circle.addSite("MP-JBP-001", "Wright Town", 23.1661, 79.9256))
	theCirclesPeople(circle, *bhopal.regionID, circle.addSite("MP-GWL-001", "Lashkar", 26.2045, 78.1590))
}

// theDismantling has a site at each stage. Reviewers are from the bottom up.
func theDismantling(circle, crew, technician actor, reviewers []actor, sendToCrew func(*ent.Task) *ent.Task) actor {
	ctx, work := circle.ctx, circle.fieldwork()
	batteries := must(work.CreateEquipmentCategory(ctx, fieldwork.CreateEquipmentCategoryInput{
		Name: "Battery bank", SerialPolicy: new(stored.SerialAbsent), RequiredSpecifications: []string{"Capacity"},
	}))
	must(work.CreateEquipmentModel(ctx, fieldwork.CreateEquipmentModelInput{
		CategoryID: batteries.ID, Name: "SB-600", Maker: new("Sample Batteries"), Specifications: []*stored.Specification{{Name: "Capacity", Value: "600 Ah"}},
	}))
	bhopal := circle.inNewRegion("Bhopal").inNewDismantling("2G dismantling", "RBS-2204", "DTRU", "DXU-21", "PSU", "IDM", "FCU", "DCCU", "PAU", "SB-600")
	rack := []stock{{"RBS-2204", 1}, {"DTRU", 2}, {"DXU-21", 1}}

	arera := bhopal.addSite("MP-BPL-001", "Arera Hills", 23.2381, 77.4180)
	must(work.UpdateSite(ctx, arera.ID, fieldwork.UpdateSiteInput{SectorIDs: must(circle.services.DB.Sector.Query().Order(sector.ByID()).Limit(2).IDs(ctx))}))
	open := sendToCrew(bhopal.dismantle(arera, append(rack, stock{"PSU", 12}, stock{"IDM", 8}, stock{"FCU", 8}, stock{"DCCU", 8}, stock{"PAU", 8})...))
	technician.work(open, 4, 1)

	underReview := sendToCrew(bhopal.dismantle(bhopal.addSite("MP-BPL-002", "Kolar Road", 23.1765, 77.4162), append(rack, stock{"PSU", 2})...))
	technician.work(underReview, 6, 2)
	theConflicts(circle, crew, underReview)
	extra := technician.capture(underReview, 1, time.Now().AddDate(0, 0, -2))[0]
	extra.Unplanned = &stored.Unplanned{Key: rand.Text(), TaskID: underReview.ID, SiteID: must(underReview.QuerySites().OnlyID(ctx)), Equipment: new("Spare card")}
	extra.VerificationID, extra.Finding.SerialNumber = nil, new(serialAt(arera, 2))
	technician.push(extra)

	approved := sendToCrew(bhopal.dismantle(bhopal.addSite("MP-BPL-003", "Jahangirabad", 23.2450, 77.4140), stock{"PSU", 2}))
	technician.work(approved, 2, 5)
	must(work.SendBackTask(reviewers[0].ctx, fieldwork.SendBackTaskInput{TaskID: approved.ID, Items: []*fieldwork.ReworkItemInput{
		{VerificationID: must(approved.QueryVerifications().Order(verification.ByID()).FirstID(ctx)), Reason: "Check the serial number again."},
	}}))
	technician.push(technician.capture(approved, 1, time.Now())[0])
	for _, reviewer := range reviewers {
		reviewer.approve(approved)
	}

	bhopal.stockSite(bhopal.addSite("MP-BPL-004", "Bairagarh", 23.2750, 77.3370), rack...)
	return bhopal
}

func theCirclesPeople(circle actor, regionID string, elsewhere *ent.Site) {
	ctx, tenants := circle.ctx, circle.services.Tenancy
	manager := circle.employ("manager", "Project Manager", &viewer.Scope{RegionIDs: []string{regionID}})
	must(tenants.SetSiteGrant(ctx, tenancy.SetSiteGrantInput{MemberID: manager.memberID(), SiteID: elsewhere.ID, Permissions: []string{string(permission.SitesRead)}}))
	circle.invite("newcomer", "Supervisor", nil)
	must(tenants.CreateDelegation(ctx, tenancy.CreateDelegationInput{
		DelegateID: manager.memberID(), Permissions: []string{string(permission.HiringApprove)}, EndsAt: time.Now().AddDate(0, 1, 0),
	}))
	stores := must(tenants.CreatePermissionCategory(ctx, tenancy.CreatePermissionCategoryInput{Key: "stores", Name: "Stores"}))
	must(tenants.CreateCustomPermission(ctx, tenancy.CreateCustomPermissionInput{CategoryID: stores.ID, Key: "issue", Description: "Issue spares from the store."}))
	must(tenants.CreateAPIKey(ctx, tenancy.CreateAPIKeyInput{Name: "Progress board", Permissions: []string{string(permission.TasksRead)}}))
}

// theOperatorsDesk leaves some things waiting for a decision.
func theOperatorsDesk(operator, gujarat actor) {
	tenants := operator.services.Tenancy
	must(tenants.InviteVendor(gujarat.ctx, tenancy.InviteVendorInput{
		Email: new(Email("prospect")), Kind: relationship.KindSERVICE_PROVIDER, Terms: rupees(27_400),
		Profile: &tenancy.VendorProfileInput{VendorCode: new("GJ-V-001"), Capabilities: []string{"Dismantling", "Audit"}},
	}))
	must(tenants.SetFeatureFlag(operator.ctx, tenancy.SetFeatureFlagInput{Key: "imports", Enabled: new(true)}))
	must(tenants.BeginInspection(operator.ctx, tenancy.TenantReasonInput{TenantID: gujarat.tenant.ID, Reason: "They asked why a site is missing."}))
	if tenants.Registration() == tenancy.Closed {
		return
	}
	for mailbox, name := range map[string]string{"applicant": "Sample Masts", "unverified": "Sample Cabling"} {
		must(tenants.Register(operator.stranger(), tenancy.RegisterInput{
			Tenant: &tenancy.NewTenantInput{Kind: tenant.KindVENDOR, Name: name}, Admin: operator.person(mailbox),
		}))
	}
	must(tenants.VerifyEmail(operator.stranger(), tenancy.TokenInput{Token: operator.inbox[Email("applicant")]}))
}

func theOutsider(operator actor) {
	operator.found(tenant.KindCORPORATE, "Example Wireless", "rival", autonomous("KERALA", "Example Wireless Kerala", "outsider"))
	outsider, rigger := operator.accept("outsider"), operator.found(tenant.KindVENDOR, "Example Riggers", "rigger").consenting()
	link, site := outsider.hire(rigger, relationship.KindPREFERRED, nil, rupees(31_700)), outsider.addSite("KL-COK-001", "Edappally", 10.0261, 76.3083)
	// The endpoint is off before any job runs, so the sample calls nobody.
	hooks := outsider.services.Webhooks
	erp := must(hooks.CreateEndpoint(outsider.ctx, webhooks.CreateWebhookEndpointInput{URL: "https://erp.example/teleops", Events: []stored.WebhookEvent{stored.TaskCreated}}))
	task := outsider.plan("Audit Kochi", 5, site)
	must(hooks.UpdateEndpoint(outsider.ctx, erp.Endpoint.ID, webhooks.UpdateWebhookEndpointInput{Enabled: new(false)}))
	outsider.handOver(task, link)
	rigger.offer(task, rigger.formTeam("Kochi team", rigger))
	rigger.work(task, 2, 1)

	recalled := outsider.plan("Audit the Kochi battery bank", 2, site)
	outsider.handOver(recalled, link)
	late := rigger.capture(recalled, 1, time.Now())
	must(outsider.services.Fieldwork.RecallTask(outsider.ctx, fieldwork.TaskInput{TaskID: recalled.ID}))
	rigger.push(late...)
	must(rigger.services.Tenancy.DisputeRelationship(rigger.ctx,
		tenancy.DisputeRelationshipInput{RelationshipID: link.ID, Complaint: "A task was recalled after our team had reached the site."}))

	bot := must(outsider.services.Tenancy.CreateAPIKey(outsider.ctx,
		tenancy.CreateAPIKeyInput{Name: "Site feed", Permissions: []string{string(permission.SitesRead), string(permission.SitesManage)}}))
	must(outsider.fieldwork().StartImport(viewer.With(outsider.ctx, must(outsider.services.Tenancy.Authenticate(outsider.ctx, bot.Secret, ""))),
		fieldwork.StartImportInput{
			Kind: fieldwork.Sites, File: graphql.Upload{File: strings.NewReader("Site ID,Lat,Long\nKL-TVM-001,8.5241,76.9366\n")},
			ImportOptions: fieldwork.ImportOptions{DryRun: true},
		}))
}
