(** [knowledge-propagation] for the question [Certain]: without a counted predecessor, an ADP occurs
    at the beginning of a chain only. *)
From Surely Require Import Prelude Semantics.Chains Semantics.Links.
From Surely Require Import Rules.KnowledgePropagation.Check.

Lemma knowledge_propagation_unchained L st P marked P' :
  check_knowledge_propagation st P marked = Ok P' -> unchained L P' -> unchained L P.
Proof.
  apply knowledge_propagation_back. intros Q graph j Hgraph Hbefore.
  apply mark_bounded_unchained. intros _ Hall index redex Hchain. exists 1%nat.
  intros [|k] Hk [-> | []]; [lia |].
  specialize (Hbefore _ (link_predecessor L Q graph index redex k Hall Hgraph Hchain)).
  destruct (Hchain k) as (a & s & c & Ha & Hcounted & _). unfold holds_at in Hbefore.
  rewrite Ha in Hbefore. unfold is_bounded, is_counted in *. now destruct (status a).
Qed.

Theorem knowledge_propagation_certain st P marked P' :
  check_knowledge_propagation st P marked = Ok P' -> asks P = Certain ->
  certain_solved st P' -> certain_solved st P.
Proof.
  intros H _. rewrite !certain_unchained. now apply knowledge_propagation_unchained with (1 := H).
Qed.
