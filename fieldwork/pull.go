package fieldwork

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// tasksPerDevice bounds the cursor. Tasks that wait for review are the first to be left out.
const tasksPerDevice = 500

// ChangePage is one page of what a device lacks.
type ChangePage struct {
	Tasks          []*ent.Task
	Verifications  []*ent.Verification
	RemovedTaskIDs []string
	Cursor         string
	HasMore        bool
}

// A cursor says what a device has of each task. One counter for all tasks would miss a change
// that commits after a later one; a task's own is given out under its lock, so it cannot. And what
// is in the cursor and no longer the caller's is a removal, whatever the reason. Its tags are a stored format.
type cursor map[string]*position

type position struct {
	Sequence int `json:"s"`
	// Part stands for which of the task's sites the caller sees, and Sites for how those were.
	Part  uint32 `json:"p"`
	Sites uint32 `json:"x"`
	// The device has the rows up to this one, by sequence and then id. With no id, it has all of that sequence.
	RowSequence int    `json:"r"`
	RowID       string `json:"i,omitempty"`
}

func readCursor(text *string) (cursor, error) {
	known := cursor{}
	if relay.Deref(text) == "" {
		return known, nil
	}
	packed, err := base64.RawURLEncoding.DecodeString(*text)
	if err != nil || json.Unmarshal(packed, &known) != nil || known == nil || len(known) > tasksPerDevice || slices.Contains(slices.Collect(maps.Values(known)), nil) {
		return nil, fault.Invalid("cursor", "SYNC_CURSOR_INVALID", "is not one that pullChanges gave: leave it out to start afresh")
	}
	return known, nil
}

// PullChanges returns what has changed in the open tasks of the caller's teams.
func (s *Service) PullChanges(ctx context.Context, given *string, first *int) (*ChangePage, error) {
	size, sizeErr := relay.PageSize(first, nil)
	known, err := readCursor(given)
	if err := cmp.Or(sizeErr, err); err != nil {
		return nil, err
	}
	tasks, current, err := s.ownTasks(ctx)
	if err != nil {
		return nil, err
	}
	page := &ChangePage{}
	for _, id := range slices.Sorted(maps.Keys(known)) {
		if current[id] == nil || current[id].Part != known[id].Part {
			page.RemovedTaskIDs = append(page.RemovedTaskIDs, id)
			delete(known, id)
		}
	}
	for _, t := range tasks {
		has, now := cmp.Or(known[t.ID], &position{}), current[t.ID]
		if has.Sequence != now.Sequence || has.Sites != now.Sites {
			if len(page.Tasks) == size {
				page.HasMore = true
				continue
			}
			has.Sequence, has.Part, has.Sites = now.Sequence, now.Part, now.Sites
			known[t.ID], page.Tasks = has, append(page.Tasks, t)
		}
		if err := s.pullRows(ctx, t, has, size, page); err != nil {
			return nil, err
		}
	}
	relay.Link(page.Tasks)
	relay.Link(page.Verifications)
	packed, err := json.Marshal(known)
	page.Cursor = base64.RawURLEncoding.EncodeToString(packed)
	return page, err
}

// pullRows adds the task's rows that the device lacks, as far as the page has room.
func (s *Service) pullRows(ctx context.Context, t *ent.Task, has *position, size int, page *ChangePage) error {
	room := size - len(page.Verifications)
	if has.RowSequence >= t.Sequence && has.RowID == "" {
		return nil
	}
	if room == 0 {
		page.HasMore = true
		return nil
	}
	// A row that has changed since the task was read comes with the task's next state.
	rows, err := t.QueryVerifications().Where(verification.SequenceLTE(t.Sequence),
		relay.Holds("sequence > ? OR sequence = ? AND id > nullif(?, '')", has.RowSequence, has.RowSequence, has.RowID)).
		Order(verification.BySequence(), verification.ByID()).Limit(room + 1).All(ctx)
	if has.RowSequence, has.RowID = t.Sequence, ""; len(rows) > room {
		rows, page.HasMore = rows[:room], true
		has.RowSequence, has.RowID = rows[room-1].Sequence, rows[room-1].ID
	}
	page.Verifications = append(page.Verifications, rows...)
	return err
}

// ownTasks returns the open tasks of the caller's teams, and how each stands.
func (s *Service) ownTasks(ctx context.Context) ([]*ent.Task, cursor, error) {
	v, err := viewer.RequirePerson(ctx)
	if err != nil {
		return nil, nil, err
	}
	tasks, err := s.db.Task.Query().
		Where(task.HolderID(v.TenantID), task.StatusIn(assigning, assigned, inProgress, done),
			relay.Holds("team_id IN (SELECT team_id FROM team_seats WHERE member_id = ?)", v.MemberID)).
		Order(func(q *sql.Selector) { q.OrderExpr(sql.Raw("status = 'DONE', id")) }).Limit(tasksPerDevice).
		WithSites(func(q *ent.SiteQuery) { q.Order(site.ByID()) }).All(ctx)
	if err != nil {
		return nil, nil, err
	}
	var sites []*ent.Site
	for _, t := range tasks {
		sites = append(sites, t.Edges.Sites...)
	}
	relay.Link(sites)
	current := cursor{}
	for _, t := range tasks {
		part, state := fnv.New32a(), fnv.New32a()
		for _, at := range t.Edges.Sites {
			rules, err := s.FixRulesAt(ctx, at)
			if err != nil {
				return nil, nil, err
			}
			fmt.Fprint(part, at.ID, v.CanAt(placesOf(t.ProjectID, at), permission.TasksRead))
			fmt.Fprint(state, *rules)
		}
		current[t.ID] = &position{Sequence: t.Sequence, Part: part.Sum32(), Sites: state.Sum32()}
	}
	return tasks, current, nil
}
