package tenancy

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/registration"
	"github.com/teleops/teleops/internal/password"
)

// retryHash stands for the idempotency key and all that was registered, but the password. It is nil with no key.
// A registrant has no tenant to keep keys in, so store.Once cannot serve here.
func (input RegisterInput) retryHash() ([]byte, error) {
	if input.IdempotencyKey == "" {
		return nil, nil
	}
	request, err := json.Marshal([]any{input.IdempotencyKey, input.Tenant, input.Admin.Name, input.Billing, input.VendorInvitationToken})
	if err != nil {
		return nil, fmt.Errorf("hash the registration: %w", err)
	}
	return digest(string(request)), nil
}

// registeredBefore returns the tenant that an earlier try of the same request made, or nil. It needs a system context.
func (s *Service) registeredBefore(ctx context.Context, admin *PersonInput, retryHash []byte) (earlier *ent.Tenant, err error) {
	if retryHash == nil {
		return earlier, nil
	}
	if err := s.db.AdvisoryLock(ctx, lock.Registration.Of(admin.Email)); err != nil {
		return nil, err
	}
	tries, err := s.db.Registration.Query().Where(registration.Email(admin.Email), registration.RetryHash(retryHash)).WithTenant().All(ctx)
	if err != nil {
		return nil, fmt.Errorf("look for an earlier try: %w", err)
	}
	for _, try := range tries {
		isSame, err := password.Matches(ctx, admin.Password, try.PasswordHash)
		if err != nil {
			return nil, err
		}
		if isSame {
			earlier = try.Edges.Tenant
		}
	}
	return earlier, nil
}
