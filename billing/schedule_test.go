package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func TestANewScheduleReachesAnAccountThatIsBeingWorkedOn(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	vendor.Mutate("setSellerSettings", V{"remindBeforeDays": []int{}, "remindAfterDays": []int{}}).OK()
	a := vendor.NewAccount()
	subscription := a.Subscribe(vendor.Sell(PriceList("basic", flat("100")))["basic"])
	s.WorkJobs()
	s.RunOn("2031-01-10")

	release := s.Hold("SELECT FROM billing_accounts WHERE id = $1 FOR UPDATE", a.ID)
	vendor.Mutate("setSellerSettings", V{"graceAfterDays": 3}).OK()
	release()
	s.WorkJobs()

	s.RunOn("2031-01-12")
	require.Equal(t, "GRACE", a.Show(subscription, "status"))
}
