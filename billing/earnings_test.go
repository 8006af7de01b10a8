package billing_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// chain is the sample's, from the top down.
var chain = []string{"circle", "vendor", "subvendor", "crew"}

func approve(s *Server, task Task, reviewers ...string) {
	for _, reviewer := range reviewers {
		s.As(reviewer).Create("approveTask", task.Input())
	}
	s.WorkJobs()
}

// earned returns what a vendor has for some work, as "amount status-of-invoice".
func earned(c *Client, where string) (rows []string) {
	for _, id := range c.List(fmt.Sprintf("earnings(where: {hasAccountWith: {hasSellerWith: {id: %q}}, %s})", c.ID(), where), "id") {
		rows = append(rows, c.Show(id, "amount.amount", "invoice.status"))
	}
	return append([]string{}, rows...)
}

func ofTask(task Task) string { return fmt.Sprintf("hasTaskWith: {id: %q}", task.ID) }

func invoiceFor(c *Client, task Task) string {
	return c.Show(c.First(fmt.Sprintf("earnings(where: {hasAccountWith: {hasSellerWith: {id: %q}}, status: INVOICED, %s})", c.ID(), ofTask(task))), "invoice.id")
}

// agree gives the sample's circle and vendor new terms.
func agree(s *Server, terms V) {
	proposal := s.As("circle").Create("proposeTerms", V{"relationshipID": s.As("circle").RelationshipWith(s.As("vendor")), "terms": terms})
	s.As("vendor").Create("acceptTerms", V{"termsID": proposal})
}

func TestTaskGoesFromHandoverToAllThreeBeingPaid(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(2))
	agree(s, Rupees("99999")) // The terms at the handover hold.
	s.Finish(task)
	approve(s, task, "subvendor")
	equal(t, earned(s.As("crew"), ofTask(task)), "1875.00 ISSUED")
	require.Empty(t, earned(s.As("subvendor"), ofTask(task)), "silence at the top leaves no crew unpaid")
	approve(s, task, "vendor", "circle")
	require.NoError(t, s.Services.Billing.EarnNow(t.Context(), task.ID))

	for level, want := range []string{"50000.00 37500.00", "12500.00 10625.00", "1875.00 1875.00"} {
		payer, vendor := s.As(chain[level]), s.As(chain[level+1])
		id := invoiceFor(vendor, task)
		margin := vendor.Ask("margins", V{"where": task.Input()}, "margin { amount }").OK().Get("0.margin.amount").Str
		require.Equal(t, want, payer.Show(id, "subtotal.amount")+" "+margin)
		require.Equal(t, task.ID+" "+task.ID, payer.Show(id, "lines.#.taskID", "earnings.nodes.#.task.id"))
		require.Equal(t, "FOUND+FOUND", payer.Show(payer.Show(id, "earnings.nodes.#.id"), "task.verifications.nodes.#.result"))
		for _, who := range append(slices.Clone(chain), "corporate", "gujarat", "outsider", "operator", "backup") {
			party := who == chain[level] || who == chain[level+1] || who == "corporate" && level == 0
			require.Equal(t, party, s.As(who).Sees(id), "%s at level %d", who, level)
			require.Equal(t, party, s.As(who).Sees(payer.Show(id, "earnings.nodes.#.id")), "%s at level %d", who, level)
		}

		claim := Claim(id, payer.Show(id, "toPay.amount.amount"))
		payer.Mutate("claimPayment", Once(claim)).Fails(fault.Conflict)
		payer.Create("acceptInvoice", Once(V{"invoiceID": id}))
		vendor.Create("approvePayment", Once(V{"paymentID": payer.Create("claimPayment", Once(claim))}))
		require.Equal(t, "PAID "+[]string{"0.00", "250.00", "37.50"}[level], vendor.Show(id, "status", "withheld.amount"))
	}
	s.RequireBalanced()
}

func TestReversedApprovalGivesACreditNoteAtThatLevel(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.Finish(s.SendToCrew(s.As("circle").NewTask(1)))
	reverse := func(who string) *Response {
		return s.As(who).Mutate("reverseApproval", With(task.Input(), "reason", "A wrong serial"), "status reviewLevel")
	}
	reverse("subvendor").Fails(fault.Conflict)
	approve(s, task, "subvendor", "vendor", "circle")
	reverse("vendor").Fails(fault.Conflict)
	reverse("crew").Fails(fault.Conflict)
	require.JSONEq(t, `{"status": "DONE", "reviewLevel": 1}`, reverse("circle").OK().Raw)
	s.WorkJobs()
	equal(t, slices.Concat(earned(s.As("vendor"), ofTask(task)), earned(s.As("subvendor"), ofTask(task))), "50000.00 CREDITED", "12500.00 ISSUED")

	require.JSONEq(t, `{"status": "DONE", "reviewLevel": 2}`, reverse("vendor").OK().Raw)
	approve(s, task, "vendor", "circle") // The job finds the reversal and the new approval together.
	equal(t, earned(s.As("vendor"), ofTask(task)), "50000.00 CREDITED", "50000.00 ISSUED")
	equal(t, earned(s.As("subvendor"), ofTask(task)), "12500.00 CREDITED", "12500.00 ISSUED")
	equal(t, earned(s.As("crew"), ofTask(task)), "1875.00 ISSUED")
	require.Equal(t, "37500.00", s.As("vendor").Ask("margins", V{"where": task.Input()}, "margin { amount }").OK().Get("0.margin.amount").Str)
	s.RequireBalanced()
}

func TestReworkFromAboveBillsNothingTwice(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.Finish(s.SendToCrew(s.As("circle").NewTask(1)))
	approve(s, task, "subvendor")
	s.As("vendor").Create("sendBackTask", With(task.Input(), "items", []V{{"verificationID": task.Items[0], "reason": "Again"}}))
	s.As("subvendor").Create("recallTask", task.Input())
	s.As("subvendor").HandOver(task, s.As("crew")).OK()
	s.As("crew").Create("offerTask", With(task.Input(), "teamID", s.As("crew").Team()))
	s.As("technician").Create("acceptTask", task.Input())
	s.As("technician").Mutate("verifyEquipment", Finding(task.Items[0], "FOUND")).OK()
	approve(s, task, "subvendor")
	equal(t, earned(s.As("crew"), ofTask(task)), "1875.00 ISSUED")
}

func TestRatesBySiteItemAndProject(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	newTask := func(more V) Task {
		site := circle.NewSite()
		return circle.NewTaskWith(site, With(more, "checklist", []V{{"equipment": "A"}, {"equipment": "B"}, {"equipment": "C"}}))
	}
	for per, want := range map[string][]string{"ITEM": {"3000.00 ISSUED", "750.00 ISSUED"}, "SITE": {"1000.00 ISSUED", "250.00 ISSUED"}} {
		agree(s, With(Rupees("1000"), "per", per))
		task := s.Finish(s.SendToCrew(newTask(nil)))
		approve(s, task, "subvendor", "vendor", "circle")
		require.Equal(t, want, slices.Concat(earned(s.As("vendor"), ofTask(task)), earned(s.As("subvendor"), ofTask(task))))
	}

	agree(s, With(Rupees("9000"), "per", "PROJECT"))
	circle.HandOver(newTask(nil), s.As("vendor")).FailsAt(fault.Conflict, "relationshipID")
	project := V{"projectID": circle.Create("createProject", V{"name": "Three tasks"})}
	ofProject := fmt.Sprintf("hasProjectWith: {id: %q}", project["projectID"])
	tasks := []Task{s.SendToCrew(newTask(project)), s.SendToCrew(newTask(project)), s.SendToCrew(newTask(project))}
	approve(s, s.Finish(tasks[0]), "subvendor", "vendor", "circle")
	approve(s, s.Finish(tasks[1]), "subvendor", "vendor", "circle")
	require.Empty(t, earned(s.As("vendor"), ofProject))
	equal(t, earned(s.As("subvendor"), ofProject), "750.00 ISSUED", "750.00 ISSUED")
	circle.Create("cancelTask", tasks[2].Input())
	s.WorkJobs()
	equal(t, earned(s.As("vendor"), ofProject), "9000.00 ISSUED")

	approve(s, s.Finish(s.SendToCrew(newTask(project))), "subvendor", "vendor", "circle")
	equal(t, earned(s.As("vendor"), ofProject), "9000.00 ISSUED")
	circle.Create("reverseApproval", With(tasks[0].Input(), "reason", "A wrong serial"))
	s.WorkJobs()
	equal(t, earned(s.As("vendor"), ofProject), "9000.00 CREDITED")
	approve(s, tasks[0], "circle")
	equal(t, earned(s.As("vendor"), ofProject), "9000.00 CREDITED", "9000.00 ISSUED")
	s.RequireBalanced()
}

func TestEarningsCollectByPeriodAndWaitForThePayer(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew, payer := s.As("crew"), s.As("subvendor")
	crew.Mutate("setSellerSettings", V{"earningsSchedule": "MONTHLY"}).OK()
	a := Account{Client: crew, ID: crew.First("billingAccounts")}
	var tasks []Task
	for range 3 {
		tasks = append(tasks, s.Finish(s.SendToCrew(s.As("circle").NewTask(1))))
		approve(s, tasks[len(tasks)-1], "subvendor")
	}
	payer.Create("reverseApproval", With(tasks[0].Input(), "reason", "A slip"))
	s.WorkJobs()
	a.TopUp("5000")
	require.Len(t, bills(a), 1)
	s.SetClock(a.Show(a.Last("earnings"), "billsOn"))
	a.Must("runBilling", nil)
	first := V{"invoiceID": a.Last("invoices")}
	require.Equal(t, "ISSUED AWAITED 1875.00+1875.00", a.Show(a.Last("invoices"), "status", "acceptance", "lines.#.amount.amount"))

	a.Step("acceptInvoice", first).Fails(fault.Forbidden)
	a.By(payer).Must("disputeInvoice", With(first, "reason", "Our GSTIN is wrong"))
	require.Contains(t, s.LastMail("crew").Body, "Our GSTIN is wrong")
	a.Must("voidInvoice", With(first, "reason", "To be issued again"))
	a.Must("invoiceEarnings", nil)
	a.Step("invoiceEarnings", nil).Fails(fault.Conflict)
	second := V{"invoiceID": a.Last("invoices")}
	junior := payer.Employ("junior", V{"designationID": payer.NewDesignation("Junior", permission.BillingRead, permission.BillingApprove), "spendingLimit": INR("3000")})
	a.By(junior).Step("acceptInvoice", second).Fails(fault.Forbidden)
	a.Must("issueCreditNote", With(With(second, "reason", "Late"), "lines", []V{{"line": 1, "amount": "750"}}))
	require.Equal(t, "PAID", a.By(junior).Step("acceptInvoice", second, "status").OK().Get("status").Str, "the wallet pays it once it is accepted")
	require.Equal(t, "4875.00", crew.Ask("margins", nil, "earned { amount }").OK().Get("0.earned.amount").Str)
	s.RequireBalanced()
}
