package sample

import (
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy"
)

// tell makes the sample. The isolation test needs a row of every entity in it.
func tell(operator actor) {
	managed := autonomous("GUJARAT", "Sample Mobile Gujarat", "gujarat")
	managed.Managed, managed.IndependentVendors = true, false
	operator.found(tenant.KindCORPORATE, "Sample Mobile", "corporate",
		autonomous("MPCG", "Sample Mobile MPCG", "circle"), managed, autonomous("MUMBAI", "Sample Mobile Mumbai", "mumbai"))
	circle, gujarat, mumbai := operator.accept("circle"), operator.accept("gujarat"), operator.accept("mumbai")
	gujarat.plan("Audit Ahmedabad", 4, gujarat.addSite("GJ-AMD-001", "Navrangpura", 23.0365, 72.5611))
	mumbai.addSite("MU-AND-001", "Andheri East", 19.1136, 72.8697)
	must(mumbai.services.Fieldwork.SetFixRules(mumbai.ctx, fieldwork.SetFixRulesInput{MaxAccuracyMeters: new(15.0)}))

	theChain(operator, circle)
	theOutsider(operator)
	theOperatorsDesk(operator, gujarat)
}

func theChain(operator, circle actor) {
	vendor := operator.found(tenant.KindVENDOR, "Sample Infra", "vendor")
	subvendor := operator.found(tenant.KindVENDOR, "Sample Tower Services", "subvendor")
	crew := operator.found(tenant.KindVENDOR, "Sample Field Crew", "crew")
	backup := operator.found(tenant.KindVENDOR, "Sample Backup Works", "backup")
	technician := crew.employ("technician", tenancy.Technician, nil)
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

	bhopal := circle.inNewRegion("Bhopal").inNewProject("2G dismantling")
	arera := bhopal.addSite("MP-BPL-001", "Arera Hills", 23.2381, 77.4180)
	technician.work(sendToCrew(bhopal.plan("Dismantle 2G at Arera Hills", 48, arera)), 4)
	kolar := bhopal.addSite("MP-BPL-002", "Kolar Road", 23.1765, 77.4162)
	technician.work(sendToCrew(bhopal.plan("Dismantle 2G at Kolar Road", 6, kolar)), 6)
	sendToCrew(circle.plan("Audit the Indore link", 3,
		circle.addSite("MP-IDR-001", "Vijay Nagar", 22.7533, 75.8937), circle.addSite("MP-IDR-002", "Palasia", 22.7244, 75.8839)))
	circle.handOver(circle.plan("Audit Raipur", 5, circle.addSite("CG-RPR-001", "Pandri", 21.2548, 81.6479)), toBackup)
	circle.plan("Audit Jabalpur", 5, circle.addSite("MP-JBP-001", "Wright Town", 23.1661, 79.9256))
	circle.addSite("MP-GWL-001", "Lashkar", 26.2045, 78.1590)
	theCirclesPeople(circle, *bhopal.regionID)
}

func theCirclesPeople(circle actor, regionID string) {
	ctx, tenants := circle.ctx, circle.services.Tenancy
	manager := circle.employ("manager", "Project Manager", &viewer.Scope{RegionIDs: []string{regionID}})
	circle.invite("newcomer", "Supervisor", nil)
	must(tenants.Delegate(ctx, tenancy.DelegateInput{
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
			Tenant: &tenancy.OrganisationInput{Kind: tenant.KindVENDOR, Name: name}, Admin: operator.person(mailbox),
		}))
	}
	must(tenants.VerifyEmail(operator.stranger(), tenancy.TokenInput{Token: operator.inbox[Email("applicant")]}))
}

func theOutsider(operator actor) {
	operator.found(tenant.KindCORPORATE, "Example Wireless", "rival", autonomous("KERALA", "Example Wireless Kerala", "outsider"))
	outsider, rigger := operator.accept("outsider"), operator.found(tenant.KindVENDOR, "Example Riggers", "rigger")
	link, site := outsider.hire(rigger, relationship.KindPREFERRED, nil, rupees(31_700)), outsider.addSite("KL-COK-001", "Edappally", 10.0261, 76.3083)
	task := outsider.plan("Audit Kochi", 5, site)
	outsider.handOver(task, link)
	rigger.offer(task, rigger.formTeam("Kochi team", rigger))
	rigger.work(task, 2)

	recalled := outsider.plan("Audit the Kochi battery bank", 2, site)
	outsider.handOver(recalled, link)
	late := rigger.findings(recalled, 1)[0]
	must(outsider.services.Fieldwork.RecallTask(outsider.ctx, fieldwork.TaskInput{TaskID: recalled.ID}))
	must(rigger.services.Fieldwork.SubmitLateEvidence(rigger.ctx, late))
	must(rigger.services.Tenancy.DisputeRelationship(rigger.ctx,
		tenancy.DisputeRelationshipInput{RelationshipID: link.ID, Complaint: "A task was recalled after our team had reached the site."}))
}
