package billing

import (
	"context"
	"fmt"
	"time"

	"github.com/teleops/teleops/internal/system"
)

// TimeZoneOf returns the zone of a tenant's seller settings, which is the one that its reports print times in.
func (s *Service) TimeZoneOf(ctx context.Context, tenantID string) (*time.Location, error) {
	settings, err := s.settingsOf(system.Context(ctx), tenantID)
	if err != nil {
		return nil, fmt.Errorf("load the tenant's time zone: %w", err)
	}
	return loadZone(*settings.TimeZone)
}
