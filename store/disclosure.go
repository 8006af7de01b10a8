package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/internal/relay"
)

// disclosure is how much of an actor a trail may know.
type disclosure int

const (
	nobody disclosure = iota
	theirTenant
	thePerson
)

// rowChange is a change to one row, on its way into the trails.
type rowChange struct {
	*touch
	actor actor
	// row is as it last was.
	row snapshot
	// parties are the tenants that the row is about.
	parties []string
}

// disclosureTo decides what one tenant's trail says of who made the change.
func (db *DB) disclosureTo(ctx context.Context, trail string, c rowChange) (disclosure, error) {
	v := c.actor.viewer
	if v == nil || v.HostID() == trail {
		return thePerson, nil
	}
	owner := relay.Deref(c.row.text("tenant_id"))
	taskID := relay.Deref(c.row.text(c.entity.Rule.Place.Task))
	if taskID != "" && v.HostID() == owner {
		// Evidence has the task's owner and its sender as parties, with any number of vendors between them.
		// A vendor may learn of its own client, and of nobody above that.
		isOwnClient, err := db.Handover.Query().Where(handover.TaskID(taskID), handover.ClientID(owner), handover.VendorID(trail)).Exist(ctx)
		if err != nil {
			return nobody, fmt.Errorf("find out who handed the task over: %w", err)
		}
		if !isOwnClient {
			return nobody, nil
		}
	}
	if v.Operator {
		return thePerson, nil
	}
	if slices.Contains(c.parties, v.HostID()) || c.ownRights && trail == owner {
		return theirTenant, nil
	}
	return nobody, nil
}
