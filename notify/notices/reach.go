package notices

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

// Reaches reports whether Send would find anybody for a notice to a payer. It sends nothing.
func (s *Service) Reaches(ctx context.Context, n Notice) (bool, error) {
	ctx = system.Context(ctx)
	settings, err := s.settingsOf(ctx, n.SenderID)
	if err != nil {
		return false, fmt.Errorf("load the sender's settings: %w", err)
	}
	channels := slices.DeleteFunc(slices.Clone(settings.Channels), func(c stored.NoticeChannel) bool { return slices.Contains(n.To.Muted, c) })
	recipients, err := s.recipients(ctx, n, channels)
	if err != nil {
		return false, fmt.Errorf("find the recipients: %w", err)
	}
	return slices.ContainsFunc(recipients, func(r recipient) bool { return r.unusable == "" }), nil
}
