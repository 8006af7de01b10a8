package store

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

const rowsPerAudit = 1000

var entityByName = relay.Index(ent.Entities, func(e *ent.Entity) string { return e.Name })

// snapshot is a row by its columns. It is nil for one that does not exist.
type snapshot map[string]json.RawMessage

func (s snapshot) text(column string) *string {
	raw := s[column]
	if raw == nil || bytes.Equal(raw, []byte("null")) {
		return nil
	}
	var text string
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	return &text
}

// touch is a row that a transaction may have changed.
type touch struct {
	entity *ent.Entity
	id     string
	before snapshot
	// ownRights is set if the caller changed it, and not only the system on their behalf.
	ownRights bool
}

// changeLog holds what one actor has touched. Rows are compared when the transaction ends, so
// that it makes no difference how they were written, or how often.
type changeLog struct {
	actor   actor
	touches []*touch
	byID    map[string]*touch
}

// auditChanges is the hook by which no write through ent goes unrecorded.
func (db *DB) auditChanges(next ent.Mutator) ent.Mutator {
	return ent.MutateFunc(func(ctx context.Context, m ent.Mutation) (ent.Value, error) {
		entity := entityByName[m.Type()]
		if entity.Rule.Unaudited {
			return next.Mutate(ctx, m)
		}
		rows, err := rowsOf(ctx, m)
		if err == nil {
			err = db.touch(ctx, entity, rows, !m.Op().Is(ent.OpCreate))
		}
		if err != nil {
			return nil, err
		}
		return next.Mutate(ctx, m)
	})
}

func rowsOf(ctx context.Context, m ent.Mutation) ([]string, error) {
	rows, _ := m.(interface {
		ID() (string, bool)
		IDs(context.Context) ([]string, error)
	})
	if id, one := rows.ID(); one {
		return []string{id}, nil
	}
	return rows.IDs(system.Context(ctx)) // A writer may lack the permission to read.
}

// WillChange announces the rows that an upsert is about to update, which no hook can know.
func (db *DB) WillChange(ctx context.Context, entity string, ids []string) error {
	return db.touch(ctx, entityByName[entity], ids, true)
}

// Overwrite makes an insert replace the rows that have its ids, which WillChange must have been told of.
func Overwrite(columns []string) []sql.ConflictOption {
	return []sql.ConflictOption{sql.ConflictColumns("id"), sql.ResolveWith(func(update *sql.UpdateSet) {
		for _, column := range columns {
			if column != "id" && column != "created_at" {
				update.SetExcluded(column)
			}
		}
	})}
}

func (db *DB) touch(ctx context.Context, entity *ent.Entity, ids []string, existing bool) error {
	log := &transactionOf(ctx).changes
	if current := actorOf(ctx); current != log.actor || log.byID == nil {
		if err := db.flushChanges(ctx); err != nil {
			return err
		}
		*log = changeLog{actor: current, byID: map[string]*touch{}}
	}
	var before map[string]snapshot
	if fresh := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return log.byID[id] != nil }); existing && len(fresh) > 0 {
		var err error
		if before, err = db.snapshots(ctx, entity, fresh, "FOR NO KEY UPDATE"); err != nil {
			return err
		}
	}
	for _, id := range ids {
		if log.byID[id] == nil {
			if existing && before[id] == nil {
				continue // Row security keeps the caller from it.
			}
			log.byID[id] = &touch{entity: entity, id: id, before: before[id]}
			log.touches = append(log.touches, log.byID[id])
		}
		log.byID[id].ownRights = log.byID[id].ownRights || !system.Is(ctx)
	}
	return nil
}

func (db *DB) snapshots(ctx context.Context, entity *ent.Entity, ids []string, lock string) (map[string]snapshot, error) {
	rows, err := db.QueryContext(ctx, fmt.Sprintf("SELECT id, to_jsonb(r) FROM %q r WHERE id = ANY(%s) ORDER BY id %s", entity.Table, relay.Unseen("$1"), lock), ids)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	byID := make(map[string]snapshot, len(ids))
	for rows.Next() {
		var (
			id     string
			packed []byte
			row    snapshot
		)
		if err := rows.Scan(&id, &packed); err != nil {
			return nil, err
		}
		if err := json.Unmarshal(packed, &row); err != nil {
			return nil, err
		}
		byID[id] = row
	}
	return byID, rows.Err()
}

// flushChanges writes the entries for what has been touched so far.
func (db *DB) flushChanges(ctx context.Context) error {
	tx := transactionOf(ctx)
	log := tx.changes
	tx.changes = changeLog{}
	for batch := range slices.Chunk(log.touches, rowsPerAudit) {
		entries, err := db.entriesFor(system.Context(ctx), log.actor, batch)
		if err == nil && entries != nil {
			err = db.insertEntries(ctx, entries)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (db *DB) entriesFor(ctx context.Context, a actor, touches []*touch) (entries []entry, err error) {
	ids, after := map[*ent.Entity][]string{}, map[*ent.Entity]map[string]snapshot{}
	for _, t := range touches {
		ids[t.entity] = append(ids[t.entity], t.id)
	}
	for entity, group := range ids {
		if after[entity], err = db.snapshots(ctx, entity, group, ""); err != nil {
			return nil, err
		}
	}
	for _, t := range touches {
		event, row := t.event(after[t.entity][t.id])
		switch {
		case row == nil || event.Changes == nil && event.Action == auditentry.ActionUPDATE:
		case t.entity.Name == ent.TypeUser:
			own, err := db.entriesOfUser(ctx, a, t.id, event)
			if err != nil {
				return nil, err
			}
			entries = append(entries, own...)
		default:
			own, err := db.entriesOfRow(ctx, rowChange{touch: t, actor: a, row: row, parties: t.parties(row)}, event)
			if err != nil {
				return nil, err
			}
			entries = append(entries, own...)
		}
	}
	return entries, nil
}

// event also returns the row as it last was.
func (t *touch) event(after snapshot) (Event, snapshot) {
	event, row := Event{Action: auditentry.ActionUPDATE, Entity: t.entity.Name, EntityID: t.id, Used: t.entity.Rule.Write.Permissions}, after
	if t.before == nil {
		event.Action = auditentry.ActionCREATE
	} else if after == nil {
		event.Action, row = auditentry.ActionDELETE, t.before
	}
	event.About = relay.Deref(row.text(t.entity.Rule.Read.Local.Column))
	event.Subject = subjectOf(t.entity, row)
	for _, column := range t.entity.Columns {
		old, now := t.before.text(column.Name), after.text(column.Name)
		switch {
		case column.Silent, old == nil && now == nil, old != nil && now != nil && *old == *now:
		case column.Redacted:
			event.Changes = append(event.Changes, &stored.Change{Field: column.Label, Redacted: true})
		default:
			event.Changes = append(event.Changes, &stored.Change{Field: column.Label, Old: old, New: now})
		}
	}
	return event, row
}

// parties returns the tenants that a row is about.
func (t *touch) parties(row snapshot) []string {
	var tenantIDs []string
	for _, column := range t.entity.Rule.PartyColumns() {
		if id := row.text(column); id != nil && !slices.Contains(tenantIDs, *id) {
			tenantIDs = append(tenantIDs, *id)
		}
	}
	return tenantIDs
}

// entriesOfRow puts a change in the trails of the row's parties, and of the caller if it was their
// own doing. What the system did on their behalf may be about rows that they must not know of.
func (db *DB) entriesOfRow(ctx context.Context, c rowChange, event Event) ([]entry, error) {
	trails := slices.Clone(c.parties)
	if v := c.actor.viewer; v != nil && c.ownRights && !slices.Contains(trails, v.HostID()) {
		trails = append(trails, v.HostID())
	}
	entries := make([]entry, len(trails))
	for i, trail := range trails {
		known, err := db.disclosureTo(ctx, trail, c)
		if err != nil {
			return nil, err
		}
		entries[i] = c.actor.entry(trail, event, known)
	}
	return entries, nil
}
