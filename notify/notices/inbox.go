package notices

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent/inboxitem"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/store"
)

// MarkInboxInput names items or, with none, all of them.
type MarkInboxInput struct {
	IDs  []string `validate:"max=200"`
	Read bool
}

// MarkInbox returns how many of the caller's items it changed.
func (s *Service) MarkInbox(ctx context.Context, input MarkInboxInput) (int, error) {
	v, err := viewer.RequireAnyone(ctx)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return 0, err
	}
	update := s.db.InboxItem.Update().Where(inboxitem.UserID(v.UserID), inboxitem.Read(!input.Read)).SetRead(input.Read)
	if input.IDs != nil {
		update.Where(relay.AnyOf(inboxitem.FieldID, input.IDs))
	}
	return store.Atomic(system.Context(ctx), s.db, update.Save)
}
