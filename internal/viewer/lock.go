package viewer

import (
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/internal/fault"
)

// LockedSince returns the viewer with only the kept permissions. With a nil moment it returns the viewer as it is.
func (v *Viewer) LockedSince(moment *time.Time, kept []Permission) *Viewer {
	if moment == nil {
		return v
	}
	locked := *v
	locked.LockedAt, locked.whole, locked.Holdings = moment, v.Holdings, slices.Clone(v.Holdings)
	for i, h := range locked.Holdings {
		locked.Holdings[i].Permissions = slices.DeleteFunc(slices.Clone(h.Permissions), func(p Permission) bool { return !slices.Contains(kept, p) })
	}
	return &locked
}

func (v *Viewer) pastLock() *Viewer {
	if v == nil || v.whole == nil {
		return v
	}
	whole := *v
	whole.Holdings, whole.whole = v.whole, nil
	return &whole
}

// PastLock gives the caller back what a lock took. LockedAt stays, for the one use of this: evidence that was captured before it.
func PastLock(ctx context.Context) context.Context { return With(ctx, From(ctx).pastLock()) }

// ErrLocked is the refusal for what the caller could do if their tenant were not locked.
func ErrLocked() *fault.Error {
	return fault.New(fault.PaymentRequired, "TENANT_LOCKED", "your organisation's account with the platform, or its corporate's, is locked until it is paid for").With("next", "billingAccounts")
}
