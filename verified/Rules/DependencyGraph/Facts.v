(** What the check of [dependency-graph] establishes, whatever the question. *)
From Surely Require Import Prelude Rewriting.Estimate Semantics.CountFacts Semantics.Links.
From Surely Require Import Rules.KnowledgePropagation.Check Rules.DependencyGraph.Check.

Lemma in_positions {A} (l : list A) i a : nth_error l i = Some a -> In i (seq 0 (length l)).
Proof. intros H. apply in_seq. split; [lia |]. apply nth_error_Some. congruence. Qed.

Section Facts.
Variables (st : state) (edges : list (list (list nat))) (L : linking).

(** * Edges *)

Definition has_all_links (P : subproblem) : Prop := forall i a k c j b,
  nth_error (adps P) i = Some a -> nth_error (calls a) k = Some c ->
  nth_error (adps P) j = Some b -> links_call L a c b -> In j (nth k (nth i edges []) []).

Lemma check_edges_ok P u i a k c j b : check_edges st edges P = Ok u ->
  nth_error (adps P) i = Some a -> nth_error (calls a) k = Some c -> nth_error (adps P) j = Some b ->
  let capped := cap_arguments st (usable P) (pattern a) (callee c) in
  clashes capped (pattern b) = false -> overlaps st (pattern a) capped (pattern b) = true ->
  In j (nth k (nth i edges []) []).
Proof using.
  unfold check_edges. intros H Ha Hc Hb Hclash Hoverlap.
  required H as _. required H as _. required H as Hall.
  apply forallb_forall with (x := (i, a)) in Hall; [| now apply in_enumerate].
  apply forallb_forall with (x := (k, c)) in Hall; [| now apply in_enumerate].
  apply forallb_forall with (x := (j, b)) in Hall; [| now apply in_enumerate].
  rewrite Hclash, Hoverlap, orb_false_r in Hall. now apply mem_in.
Qed.

Lemma all_links_marked P marked : has_all_links P -> has_all_links (mark_bounded P marked).
Proof using.
  intros H i a' k c j b' (a & Ha & ->)%marked_adp Hc (b & Hb & ->)%marked_adp. revert Hc.
  unfold mark. destruct (mem i marked), (mem j marked); intros Hc; exact (H i a k c j b Ha Hc Hb).
Qed.

Lemma link_successor P i a j b : has_all_links P ->
  nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b -> links L a b ->
  In j (successors edges i).
Proof using.
  intros H Ha Hb (c & [k Hc]%In_nth_error & Hfollows). specialize (H i a k c j b Ha Hc Hb Hfollows).
  apply in_concat. destruct (nth_in_or_default k (nth i edges []) []) as [Hk | E]; [eauto |].
  now rewrite E in H.
Qed.

(** * Predecessors *)

Lemma reached_link P reached graph i a j b : has_all_links P -> In i reached ->
  predecessors (with_predecessors edges P reached) = Some graph ->
  nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b -> links L a b ->
  In i (nth j graph []).
Proof using.
  intros Hedges Hi [= <-] Ha Hb Hfollows.
  assert (Hj : (j < length (adps P))%nat) by (apply nth_error_Some; congruence).
  erewrite nth_error_nth;
    [| apply map_nth_error; rewrite (nth_error_nth' _ O), seq_nth by (now rewrite ?seq_length);
       reflexivity].
  apply in_map_iff. exists (i, successors edges i). split; [reflexivity |]. apply filter_In.
  split; [apply in_map_iff; eauto | apply mem_in; eapply link_successor; eassumption].
Qed.

Lemma with_predecessors_stems P reached : stems_from (with_predecessors edges P reached) P.
Proof using. split; try reflexivity. intros b Hb. exists b. auto using part_of_same. Qed.

(** Under the questions about chains, every ADP is reached. *)
Lemma with_graph_chains P entered : with_graph st edges P = Ok entered -> asks P <> Cost ->
  entered = with_predecessors edges P (seq 0 (length (adps P))).
Proof using. unfold with_graph. destruct (asks P); simpl; congruence. Qed.

Lemma all_links_listed P : has_all_links P ->
  lists_links L (with_predecessors edges P (seq 0 (length (adps P)))).
Proof using.
  intros Hedges graph i a j b Hgraph Ha.
  apply (reached_link P _ _ _ _ _ _ Hedges) with (2 := Hgraph);
    [exact (in_positions _ _ _ Ha) | exact Ha].
Qed.

Lemma with_graph_keeps P entered : with_graph st edges P = Ok entered ->
  asks entered = asks P /\ predecessors entered <> None /\
  (has_all_links P -> has_all_links entered).
Proof using.
  unfold with_graph. destruct (negb _); intros H; [| required H as _]; injection H as <-;
    repeat split; try easy.
  intros H. now apply all_links_marked.
Qed.

(** * Groups *)

Lemma restrict_part group j a : part_of (restrict edges group j a) a.
Proof using.
  split; try reflexivity; cbn [restrict calls].
  - intros c ([k c'] & <- & [H%in_enumerate _]%filter_In)%in_map_iff. eapply nth_error_In, H.
  - intros F HF. rewrite sum_map, <- (sum_enumerate F).
    induction (enumerate (calls a)) as [| c l IH]; simpl; [lra |].
    specialize (HF (snd c)). destruct (existsb _ _); simpl; lra.
Qed.

(** A call that leads into the group is kept. *)
Lemma restrict_keeps P group i a c j b : has_all_links P ->
  nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b -> In j group ->
  In c (calls a) -> links_call L a c b -> In c (calls (restrict edges group i a)).
Proof using.
  intros Hedges Ha Hb Hj [k Hc]%In_nth_error Hfollows. apply in_map_iff. exists (k, c).
  split; [reflexivity |]. apply filter_In. split; [now apply in_enumerate |].
  apply existsb_exists. exists j. split; [eapply Hedges; eassumption | now apply mem_in].
Qed.

(** [G] is the subproblem of [group]. Its ADP at position [k] stems from [nth k group]. *)
Record is_group (P : subproblem) (group : list nat) (G : subproblem) : Prop := {
  group_distinct : NoDup group;
  group_usable : usable G = usable P;
  group_tuples : tuples G = tuples P;
  group_asks : asks G = asks P;
  group_graph : predecessors G = Some (map (local_predecessors P group) group);
  member_adp : forall k j, nth_error group k = Some j -> exists a,
    nth_error (adps P) j = Some a /\ nth_error (adps G) k = Some (restrict edges group j a);
  adp_member : forall k b, nth_error (adps G) k = Some b -> exists j a,
    nth_error group k = Some j /\ nth_error (adps P) j = Some a /\ b = restrict edges group j a;
  group_closed : forall i j, In j group -> In i (predecessors_of P j) -> matters P i = true ->
    In i group }.

Lemma Forall2_nth_error {A B} (related : A -> B -> Prop) l l' : Forall2 related l l' ->
  forall k, match nth_error l k, nth_error l' k with
            | Some a, Some b => related a b | None, None => True | _, _ => False end.
Proof using. induction 1 as [| a b l l' Hab _ IH]; intros [|k]; simpl; auto. apply IH. Qed.

Lemma group_subproblem_ok P group G : group_subproblem edges P group = Ok G -> is_group P group G.
Proof using.
  unfold group_subproblem. intros H. required H as Hdistinct%distinct_nodup.
  passed H as members Hmembers%map_all_ok. required H as Hclosed. injection H as <-.
  pose proof (Forall2_nth_error _ _ _ Hmembers) as Hnth. split; auto; cbn [adps].
  - intros k j Hj. specialize (Hnth k). rewrite Hj in Hnth.
    destruct (nth_error members k); [| easy].
    passed Hnth as b Hb%pick_at_ok. injection Hnth as <-. eauto.
  - intros k b Hb. specialize (Hnth k). rewrite Hb in Hnth. destruct (nth_error group k); [| easy].
    passed Hnth as a Ha%pick_at_ok. injection Hnth as <-. eauto.
  - intros i j Hj Hi Hmatters.
    apply forallb_forall with (x := i) in Hclosed; [| apply in_flat_map; eauto].
    rewrite Hmatters, orb_false_r in Hclosed. now apply mem_in.
Qed.

Lemma group_stems P group G : is_group P group G -> stems_from G P.
Proof using.
  intros HG. split; try apply HG.
  intros b [k (j & a & _ & Ha & ->)%(adp_member _ _ _ HG)]%In_nth_error.
  eauto using nth_error_In, restrict_part.
Qed.

Lemma local_predecessor P group G graph k i k' j :
  is_group P group G -> predecessors G = Some graph ->
  nth_error group k = Some i -> nth_error group k' = Some j -> In i (predecessors_of P j) ->
  In k (nth k' graph []).
Proof using.
  intros HG Hgraph Hi Hj Hbefore. rewrite (group_graph _ _ _ HG) in Hgraph. injection Hgraph as <-.
  rewrite (nth_error_nth _ _ _ (map_nth_error _ _ _ Hj)). apply in_map_iff. exists (k, i).
  split; [reflexivity |]. apply filter_In. split; [now apply in_enumerate | now apply mem_in].
Qed.

Lemma group_lists_links P group G : is_group P group G -> predecessors P <> None ->
  lists_links L P -> lists_links L G.
Proof using.
  intros HG Hsome Hall graph k a' k' b' Hgraph (i & a & Hi & Ha & ->)%(adp_member _ _ _ HG)
    (j & b & Hj & Hb & ->)%(adp_member _ _ _ HG) Hfollows.
  apply (local_predecessor P group G graph k i k' j); try assumption. unfold predecessors_of.
  destruct (predecessors P) as [outer |] eqn:E; [| easy]. apply (Hall outer i a j b E Ha Hb).
  revert Hfollows. apply part_of_links; apply restrict_part.
Qed.

(** * The whole step *)

(** A property carries back over the step if it does over each of its stages. *)
Lemma stages_back (solved : subproblem -> Prop) P groups leaves parts last :
  check_dependency_graph st P edges groups leaves = Ok (parts, last) -> has_all_links P ->
  (forall entered, with_graph st edges P = Ok entered -> solved entered -> solved P) ->
  (forall Q group G, asks Q = asks P -> predecessors Q <> None -> has_all_links Q ->
     is_group Q group G -> solved G -> solved (after_group Q group) -> solved Q) ->
  (forall Q, asks Q = asks P -> check_knowledge_propagation st Q leaves = Ok last -> solved Q) ->
  Forall solved parts -> solved P.
Proof using.
  unfold check_dependency_graph. intros H Hedges Henter Hgroup Hleaves Hparts.
  passed H as u _.
  passed H as Q HQ. passed H as [found rest] Hsplit. passed H as final Hlast. injection H as -> ->.
  apply (Henter Q HQ). apply with_graph_keeps in HQ as (Hasks & Hsome & HQ).
  specialize (HQ Hedges). revert Q parts Hasks Hsome HQ Hparts Hsplit.
  induction groups as [| group later IH]; simpl; intros Q parts Hasks Hsome HQ Hparts H.
  - injection H as _ ->. auto.
  - passed H as G HG%group_subproblem_ok. passed H as [others rest'] Hlater. injection H as <- ->.
    apply Forall_cons_iff in Hparts as [Hfirst Hothers]. apply (Hgroup Q group G); try assumption.
    apply (IH _ others); try assumption. now apply all_links_marked.
Qed.
End Facts.

Lemma dependency_graph_asks st P edges groups leaves parts last :
  check_dependency_graph st P edges groups leaves = Ok (parts, last) ->
  asks last = asks P /\ Forall (fun G => asks G = asks P) parts.
Proof.
  unfold check_dependency_graph. intros H. passed H as u _.
  passed H as Q [<- _]%(with_graph_keeps _ _ (innermost_links st)).
  passed H as [found rest] Hsplit.
  passed H as final Hlast%knowledge_propagation_asks. injection H as -> ->. rewrite Hlast.
  revert Q parts Hsplit. induction groups as [| group later IH]; simpl; intros Q parts H.
  - now injection H as <- ->.
  - passed H as G HG%group_subproblem_ok. passed H as [others rest'] Hlater. injection H as <- ->.
    apply IH in Hlater as [Hrest Hothers]. split; [| constructor; [apply HG |]]; assumption.
Qed.

(** * Under innermost rewriting *)
Section Innermost.
Variables (st : state) (edges : list (list (list nat))).
Let L := innermost_links st.

Definition has_all_edges (P : subproblem) : Prop := forall i a k c j b,
  nth_error (adps P) i = Some a -> nth_error (calls a) k = Some c ->
  nth_error (adps P) j = Some b -> follows_call st a c b -> In j (nth k (nth i edges []) []).

Lemma check_edges_sound P u : check_edges st edges P = Ok u -> common_invariant st P ->
  has_all_edges P.
Proof using.
  intros H HP i a k c j b Ha Hc Hb Hfollows.
  apply (check_edges_ok st edges P u i a k c j b H Ha Hc Hb); apply nth_error_In in Ha, Hc;
    [| now apply follows_call_overlaps].
  destruct Hfollows as (s & s' & v & Hanf & [Hv _]%result_of_inside & -> & _).
  destruct (call_in_scope st a c s) as [Hscope Hcall]; [now apply HP.. | assumption | easy |].
  apply (cap_arguments_sound st (usable P) (pattern a) s (state_wf st P HP) _ s') in Hv;
    [| assumption.. | now apply (calls_tame st P HP a)].
  exact (no_clash _ _ _ _ Hv).
Qed.

Lemma follows_successor P i a j b : has_all_edges P ->
  nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b -> follows st a b ->
  In j (successors edges i).
Proof using. apply (link_successor edges L). Qed.

Lemma reached_predecessor P reached graph i a j b : has_all_edges P -> In i reached ->
  predecessors (with_predecessors edges P reached) = Some graph ->
  nth_error (adps P) i = Some a -> nth_error (adps P) j = Some b -> follows st a b ->
  In i (nth j graph []).
Proof using. apply (reached_link edges L). Qed.

Lemma with_predecessors_common P reached :
  common_invariant st P -> common_invariant st (with_predecessors edges P reached).
Proof using. intros [? ? ? ? ?]. now split. Qed.

Lemma all_predecessors_listed P : has_all_edges P ->
  lists_all_predecessors st (with_predecessors edges P (seq 0 (length (adps P)))).
Proof using. apply (all_links_listed edges L). Qed.

Lemma group_common P group G :
  is_group edges P group G -> common_invariant st P -> common_invariant st G.
Proof using. intros HG%group_stems. now apply stem_common. Qed.

Lemma group_lists_predecessors P group G : is_group edges P group G -> predecessors P <> None ->
  lists_all_predecessors st P -> lists_all_predecessors st G.
Proof using. apply (group_lists_links edges L). Qed.

Lemma dependency_graph_back (solved : subproblem -> Prop) P groups leaves parts last :
  check_dependency_graph st P edges groups leaves = Ok (parts, last) -> common_invariant st P ->
  (forall entered, with_graph st edges P = Ok entered -> has_all_edges P ->
     solved entered -> solved P) ->
  (forall Q group G, asks Q = asks P -> predecessors Q <> None -> has_all_edges Q ->
     is_group edges Q group G -> solved G -> solved (after_group Q group) -> solved Q) ->
  (forall Q, asks Q = asks P -> check_knowledge_propagation st Q leaves = Ok last -> solved Q) ->
  Forall solved parts -> solved P.
Proof using.
  intros H HP Henter. assert (Hedges : has_all_edges P).
  { unfold check_dependency_graph in H. passed H as u Hu. now apply (check_edges_sound P u). }
  apply (stages_back st edges L solved P groups leaves parts last H Hedges). eauto.
Qed.
End Innermost.
