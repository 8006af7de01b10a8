package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// withSpareItem returns a finished task of two items at ₹1,000 each, and a third that the technician added.
func withSpareItem(s *Server) (task Task, spareID string) {
	agree(s, With(Rupees("1000"), "per", "ITEM"))
	task = s.Finish(s.SendToCrew(s.As("circle").NewTask(2)))
	spareID = s.As("technician").Create("addEquipment", Once(V{"taskID": task.ID, "siteID": task.SiteID, "equipment": "Spare", "fix": Fix(0, 5)}))
	return task, spareID
}

func TestWithdrawnEquipmentEarnsNothing(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task, spareID := withSpareItem(s)
	s.As("technician").Create("verifyEquipment", Finding(spareID, "NOT_FOUND"))
	approve(s, task, "subvendor", "vendor", "circle")

	equal(t, earned(s.As("vendor"), ofTask(task)), "2000.00 ISSUED")
	equal(t, earned(s.As("subvendor"), ofTask(task)), "500.00 ISSUED")
	equal(t, earned(s.As("crew"), ofTask(task)), "75.00 ISSUED")
}

func TestEarningThatCountedWithdrawnEquipmentCanBeCorrected(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task, _ := withSpareItem(s)
	approve(s, task, "subvendor", "vendor", "circle")
	circle, vendor, subvendor := s.As("circle"), s.As("vendor"), s.As("subvendor")
	earningOf := func(seller *Client) string { return seller.Show(invoiceFor(seller, task), "earnings.nodes.#.id") }
	top, share, firstInvoice := earningOf(vendor), earningOf(subvendor), invoiceFor(vendor, task)
	require.JSONEq(t, `{"overstatedBy":null,"availableActions":[]}`, vendor.Node(top, "overstatedBy { amount } availableActions").Raw)
	vendor.Mutate("correctEarning", Once(V{"earningID": top})).Fails(fault.Conflict)

	// This is what the upgrade does to an approval that had counted a withdrawn item.
	s.Exec("UPDATE handovers SET approved_items = 2 WHERE task_id = $1", task.ID)
	require.Equal(t, "1000.00", circle.Show(top, "overstatedBy.amount"))
	require.Equal(t, "250.00", subvendor.Show(share, "overstatedBy.amount"))
	require.Equal(t, `["correctEarning"]`, vendor.Node(top, "availableActions").Get("availableActions").Raw)
	require.Equal(t, `[]`, s.As("corporate").Node(top, "availableActions").Get("availableActions").Raw)
	subvendor.Mutate("correctEarning", Once(V{"earningID": top})).Fails(fault.NotFound)

	request := Once(V{"earningID": top})
	corrected := vendor.Create("correctEarning", request)
	require.Equal(t, corrected, vendor.Create("correctEarning", request))
	require.Equal(t, "2000.00 2", vendor.Show(corrected, "amount.amount", "quantity"))
	require.Equal(t, "CREDITED", vendor.Show(firstInvoice, "status"))
	vendor.Mutate("correctEarning", Once(V{"earningID": top})).Fails(fault.Conflict)

	// A client can correct what it owes, too.
	require.Equal(t, "500.00", vendor.Show(vendor.Create("correctEarning", Once(V{"earningID": share})), "amount.amount"))
	s.RequireBalanced()
}
