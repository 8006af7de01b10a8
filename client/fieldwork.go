package client

import (
	"context"
	"iter"

	"github.com/Khan/genqlient/graphql"
)

// Sites lists the sites that match, or all for nil.
func (c *Client) Sites(ctx context.Context, where *SiteWhereInput) iter.Seq2[Site, error] {
	return list(ctx, c, where, listSites, func(r *listSitesResponse) ([]Site, PageInfo) { return r.Sites.Nodes, r.Sites.PageInfo })
}

// Relationships lists who hires whom.
func (c *Client) Relationships(ctx context.Context, where *RelationshipWhereInput) iter.Seq2[Relationship, error] {
	return list(ctx, c, where, listRelationships, func(r *listRelationshipsResponse) ([]Relationship, PageInfo) {
		return r.Relationships.Nodes, r.Relationships.PageInfo
	})
}

// Tasks lists tasks, with their progress.
func (c *Client) Tasks(ctx context.Context, where *TaskWhereInput) iter.Seq2[Task, error] {
	return list(ctx, c, where, listTasks, func(r *listTasksResponse) ([]Task, PageInfo) { return r.Tasks.Nodes, r.Tasks.PageInfo })
}

// Verifications lists the items of checklists, with what was found.
func (c *Client) Verifications(ctx context.Context, where *VerificationWhereInput) iter.Seq2[Verification, error] {
	return list(ctx, c, where, listVerifications, func(r *listVerificationsResponse) ([]Verification, PageInfo) {
		return r.Verifications.Nodes, r.Verifications.PageInfo
	})
}

// CreateTask makes a task, once for an idempotency key.
func (c *Client) CreateTask(ctx context.Context, input CreateTaskInput) (Task, error) {
	response, err := keyed(&input.IdempotencyKey, func() (*createTaskResponse, error) { return createTask(ctx, c, input) })
	return response.CreateTask, err
}

// HandOverTask gives a task to the vendor of a relationship.
func (c *Client) HandOverTask(ctx context.Context, input HandOverTaskInput) (Task, error) {
	response, err := handOverTask(ctx, c, input)
	return response.HandOverTask, err
}

// ApproveTask approves work that waits for review.
func (c *Client) ApproveTask(ctx context.Context, input ApproveTaskInput) (Task, error) {
	response, err := approveTask(ctx, c, input)
	return response.ApproveTask, err
}

// WatchTask yields a task's progress now, and after each step. The Sequence only ever rises, and skips what happened while the connection was broken.
func (c *Client) WatchTask(ctx context.Context, taskID string) iter.Seq2[TaskProgress, error] {
	return func(yield func(TaskProgress, error) bool) {
		seen := -1
		for event, err := range Subscribe[watchTaskResponse](ctx, c, &graphql.Request{Query: watchTask_Operation, Variables: __watchTaskInput{taskID}}) {
			if err == nil && event.TaskProgress.Sequence <= seen {
				continue
			}
			if seen = event.TaskProgress.Sequence; !yield(event.TaskProgress, err) {
				return
			}
		}
	}
}

// WatchProject yields a project's progress now, whenever it changes, and after each break of the connection.
func (c *Client) WatchProject(ctx context.Context, projectID string) iter.Seq2[ProjectProgress, error] {
	return func(yield func(ProjectProgress, error) bool) {
		for event, err := range Subscribe[watchProjectResponse](ctx, c, &graphql.Request{Query: watchProject_Operation, Variables: __watchProjectInput{projectID}}) {
			if !yield(event.ProjectProgress, err) {
				return
			}
		}
	}
}
