(** Chains of ADPs, whatever makes one link follow another. The arguments that use only the edges
    serve both innermost and full rewriting. *)
From Surely Require Import Prelude Semantics.Chains Semantics.CountFacts.

(** [Q] has some of the ADPs of [P], with some of their calls. *)
Record stems_from (Q P : subproblem) : Prop := {
  stem_usable : usable Q = usable P;
  stem_asks : asks Q = asks P;
  stem_adps : forall b, In b (adps Q) -> exists a, In a (adps P) /\ part_of b a }.

Record linking := {
  (** What is asked of the term of a link. *)
  is_ready : term -> Prop;
  (** From the instance of a call to the term of the next link. *)
  becomes : term -> term -> Prop;
  (** The invariants, but for Graph. *)
  is_sane : subproblem -> Prop;
  stem_sane : forall Q P, stems_from Q P -> is_sane P -> is_sane Q }.

Lemma marked_stems P marked : stems_from (mark_bounded P marked) P.
Proof.
  split; try reflexivity. intros b [i (a & Ha%nth_error_In & ->)%marked_adp]%In_nth_error.
  exists a. split; [assumption | apply mark_part].
Qed.

Section Links.
Variable L : linking.

Definition links_call (a : adp) (c : call) (b : adp) : Prop := exists s s' u,
  is_ready L (subst s (pattern a)) /\ becomes L (subst s (callee c)) u /\
  u = subst s' (pattern b) /\ is_ready L u.
Definition links (a b : adp) : Prop := exists c, In c (calls a) /\ links_call a c b.

(** The invariant Graph. *)
Definition lists_links (P : subproblem) : Prop := forall graph i a j b,
  predecessors P = Some graph -> nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b ->
  links a b -> In i (nth j graph []).

Definition chain_of (P : subproblem) (index : nat -> nat) (redex : nat -> term) : Prop :=
  forall k, exists a s c,
    nth_error (adps P) (index k) = Some a /\ is_counted a = true /\
    (redex k = subst s (pattern a) /\ is_ready L (redex k)) /\
    In c (calls a) /\ becomes L (subst s (callee c)) (redex (S k)).

Definition unchained (P : subproblem) : Prop :=
  is_sane L P -> lists_links P -> forall index redex, ~ chain_of P index redex.

Lemma part_of_links a a' b b' : part_of a a' -> part_of b b' -> links a b -> links a' b'.
Proof using.
  intros [_ Ha Hcalls _] [_ Hb _ _] (c & Hc & H). exists c. split; [auto |].
  unfold links_call. now rewrite <- Ha, <- Hb.
Qed.

(** Each link of a chain follows the one before it, by a call that leads to its term. *)
Lemma next_link P index redex k : chain_of P index redex -> exists a b s c,
  nth_error (adps P) (index k) = Some a /\ nth_error (adps P) (index (S k)) = Some b /\
  is_counted a = true /\ (redex k = subst s (pattern a) /\ is_ready L (redex k)) /\
  In c (calls a) /\ becomes L (subst s (callee c)) (redex (S k)) /\ links_call a c b.
Proof using.
  intros H. destruct (H k) as (a & s & c & Ha & Hcounted & Hmatch & Hc & Hresult).
  destruct (H (S k)) as (b & s' & _ & Hb & _ & Hnext & _). exists a, b, s, c.
  do 6 (split; [assumption |]). exists s, s', (redex (S k)). destruct Hmatch as [<- Hready]. auto.
Qed.

Lemma link_predecessor P graph index redex k : lists_links P -> predecessors P = Some graph ->
  chain_of P index redex -> In (index k) (nth (index (S k)) graph []).
Proof using.
  intros Hall Hgraph (a & b & s & c & Ha & Hb & _ & _ & Hc & _ & H)%(next_link _ _ _ k).
  apply (Hall graph _ a _ b); try assumption. now exists c.
Qed.

(** ADPs that occur finitely often in each chain may become bounded. *)
Lemma mark_bounded_unchained P marked :
  (is_sane L P -> lists_links P -> forall index redex, chain_of P index redex ->
     exists first, forall k, (first <= k)%nat -> ~ In (index k) marked) ->
  unchained (mark_bounded P marked) -> unchained P.
Proof using.
  intros Hrare Hsolved Hsane Hall index redex Hchain.
  destruct (Hrare Hsane Hall index redex Hchain) as [first Hfirst].
  apply Hsolved with (index := fun k => index (k + first)%nat)
                     (redex := fun k => redex (k + first)%nat).
  - exact (stem_sane L _ _ (marked_stems P marked) Hsane).
  - intros graph i a' j b' Hgraph (a & Ha & ->)%marked_adp (b & Hb & ->)%marked_adp H.
    apply (Hall graph i a j b Hgraph Ha Hb). revert H. apply part_of_links; apply mark_part.
  - intros k. destruct (Hchain (k + first)%nat) as (a & s & c & Ha & H). exists a, s, c.
    split; [| exact H]. rewrite nth_mark_bounded, Ha. unfold mark. simpl.
    destruct (mem _ marked) eqn:E; [| reflexivity]. apply mem_in, Hfirst in E; [easy | lia].
Qed.

Lemma nothing_counted_unchained P : existsb is_counted (adps P) = false -> unchained P.
Proof using.
  intros H _ _ index redex Hchain.
  destruct (Hchain O) as (a & s & c & Ha%nth_error_In & Hcounted & _).
  rewrite (proj2 (existsb_exists _ _)) in H; [easy | eauto].
Qed.
End Links.

(** * Innermost rewriting *)

Lemma stem_common st Q P : stems_from Q P -> common_invariant st P -> common_invariant st Q.
Proof. intros [Husable _ Hadps]. now apply parts_common. Qed.

(** With this, [links], [lists_links] and [chain_of] unfold to the same as [follows],
    [lists_all_predecessors] and [chain]. *)
Definition innermost_links (st : state) : linking := {|
  is_ready u := is_anf st u = true; becomes := result_of st;
  is_sane := common_invariant st; stem_sane := stem_common st |}.

Lemma certain_unchained st P : certain_solved st P <-> unchained (innermost_links st) P.
Proof.
  split; [intros H Hcommon Hall; apply H; now split | intros H [Hcommon Hall]; now apply H].
Qed.
