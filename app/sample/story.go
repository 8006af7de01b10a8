package sample

import (
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/fieldwork"
)

// tell makes the sample. The isolation test needs a row of every entity in it.
func tell(operator actor) {
	corporate := operator.found(tenant.KindCORPORATE, "Sample Mobile", "corporate", nil)
	circle := operator.found(tenant.KindCIRCLE, "Sample Mobile MPCG", "circle", &corporate)
	gujarat := operator.found(tenant.KindCIRCLE, "Sample Mobile Gujarat", "gujarat", &corporate)
	mumbai := operator.found(tenant.KindCIRCLE, "Sample Mobile Mumbai", "mumbai", &corporate)
	gujarat.plan("Audit Ahmedabad", 4, gujarat.addSite("GJ-AMD-001", "Navrangpura", 23.0365, 72.5611))
	mumbai.addSite("MU-AND-001", "Andheri East", 19.1136, 72.8697)
	must(mumbai.services.Fieldwork.SetFixRules(mumbai.ctx, fieldwork.SetFixRulesInput{MaxAccuracyMeters: new(15.0)}))

	theChain(operator, circle)
	theOutsider(operator)
}

func theChain(operator, circle actor) {
	vendor := operator.found(tenant.KindVENDOR, "Sample Infra", "vendor", nil)
	subvendor := operator.found(tenant.KindVENDOR, "Sample Tower Services", "subvendor", nil)
	crew := operator.found(tenant.KindVENDOR, "Sample Field Crew", "crew", nil)
	backup := operator.found(tenant.KindVENDOR, "Sample Backup Works", "backup", nil)
	technician := crew.employTechnician("technician")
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

	arera := circle.addSite("MP-BPL-001", "Arera Hills", 23.2381, 77.4180)
	technician.work(sendToCrew(circle.plan("Dismantle 2G at Arera Hills", 48, arera)), 4)
	kolar := circle.addSite("MP-BPL-002", "Kolar Road", 23.1765, 77.4162)
	technician.work(sendToCrew(circle.plan("Dismantle 2G at Kolar Road", 6, kolar)), 6)
	sendToCrew(circle.plan("Audit the Indore link", 3,
		circle.addSite("MP-IDR-001", "Vijay Nagar", 22.7533, 75.8937), circle.addSite("MP-IDR-002", "Palasia", 22.7244, 75.8839)))
	circle.handOver(circle.plan("Audit Raipur", 5, circle.addSite("CG-RPR-001", "Pandri", 21.2548, 81.6479)), toBackup)
	circle.plan("Audit Jabalpur", 5, circle.addSite("MP-JBP-001", "Wright Town", 23.1661, 79.9256))
	circle.addSite("MP-GWL-001", "Lashkar", 26.2045, 78.1590)
}

func theOutsider(operator actor) {
	rival := operator.found(tenant.KindCORPORATE, "Example Wireless", "rival", nil)
	outsider := operator.found(tenant.KindCIRCLE, "Example Wireless Kerala", "outsider", &rival)
	rigger := operator.found(tenant.KindVENDOR, "Example Riggers", "rigger", nil)
	task := outsider.plan("Audit Kochi", 5, outsider.addSite("KL-COK-001", "Edappally", 10.0261, 76.3083))
	outsider.handOver(task, outsider.hire(rigger, relationship.KindPREFERRED, nil, rupees(31_700)))
	rigger.offer(task, rigger.formTeam("Kochi team", rigger))
	rigger.work(task, 2)
}
