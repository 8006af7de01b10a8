package lock_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/store/lock"
)

func TestOrder(t *testing.T) {
	var held lock.Held
	require.NoError(t, held.Take(lock.Rights.Of("a")))
	require.NoError(t, held.Take(lock.Billing.Of("a")))
	require.NoError(t, held.Take(lock.Rights.Of("a")), "it is held already")
	require.EqualError(t, held.Take(lock.Tenant.Whole()), `the lock "a row of tenants" was taken after "billing", and must come before it`)
	require.Error(t, held.Take(lock.Rights.Of("b")))
}

func TestAGateIsSharedAnywhereAndTakenAloneFirst(t *testing.T) {
	var work, change lock.Held
	require.NoError(t, work.Share(lock.PointOfSale.Of("a")))
	require.NoError(t, work.Take(lock.Billing.Of("a")))
	require.NoError(t, work.Share(lock.PointOfSale.Of("b")))
	require.Error(t, work.Take(lock.PointOfSale.Of("c")))

	require.NoError(t, change.Take(lock.PointOfSale.Of("a")))
	require.NoError(t, change.Take(lock.Bandwidth.Of("a")))
	require.Error(t, change.Take(lock.Billing.Of("a")))
}

// During a rolling restart, servers of two releases must take the same lock.
func TestNamesAreThoseOfTheFirstRelease(t *testing.T) {
	require.Equal(t, "billing f", lock.Billing.Of("f").Text)
	require.Equal(t, "standing t", lock.TenantStatus.Of("t").Text)
	require.Equal(t, "k", lock.IdempotencyKey.Of("k").Text)
	require.Equal(t, "slugs", lock.Slugs.Whole().Text)
}
