package client

import (
	"context"
	"iter"
)

// Subscribers lists an ISP's subscribers.
func (c *Client) Subscribers(ctx context.Context, where *SubscriberWhereInput) iter.Seq2[Subscriber, error] {
	return list(ctx, c, where, listSubscribers, func(r *listSubscribersResponse) ([]Subscriber, PageInfo) {
		return r.Subscribers.Nodes, r.Subscribers.PageInfo
	})
}

// SuspendSubscriber cuts a subscriber off.
func (c *Client) SuspendSubscriber(ctx context.Context, input SuspendSubscriberInput) (Subscriber, error) {
	response, err := suspendSubscriber(ctx, c, input)
	return response.SuspendSubscriber, err
}

// ResumeSubscriber lifts a suspension.
func (c *Client) ResumeSubscriber(ctx context.Context, input ResumeSubscriberInput) (Subscriber, error) {
	response, err := resumeSubscriber(ctx, c, input)
	return response.ResumeSubscriber, err
}
